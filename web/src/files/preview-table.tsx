import type { ReactElement } from "react";

interface PreviewTableProps {
  columns: readonly string[];
  rows: readonly (readonly (string | null)[])[];
}

const CELL = "border-b border-l px-3 py-1.5 align-top";

export function PreviewTable({ columns, rows }: PreviewTableProps): ReactElement {
  return (
    <table className="w-full border-separate border-spacing-0 text-left font-mono text-code">
      <thead className="sticky top-0 bg-sunken">
        <tr>
          <th className="w-0 border-b">
            <span className="sr-only">Row</span>
          </th>
          {columns.map((name, index) => (
            <th key={index} className={`${CELL} font-semibold`}>
              <div className="w-max max-w-md wrap-anywhere">
                {name || <span className="sr-only">Column {index + 1}</span>}
              </div>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, number) => (
          <tr key={number} className="hover:bg-sunken/60">
            <th scope="row" className="border-b px-3 py-1.5 text-right align-top font-normal text-muted">
              {number + 1}
            </th>
            {row.map((cell, index) => (
              <td key={index} className={CELL}>
                <div className="w-max max-w-md wrap-anywhere whitespace-pre-wrap">
                  {cell ?? <span className="text-muted italic">none</span>}
                </div>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
