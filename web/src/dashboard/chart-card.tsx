import { ChartColumn, Table2 } from "lucide-react";
import Link from "next/link";
import { useState, type ReactElement } from "react";
import { Button } from "@/ui/button";
import { Card, CardNote } from "./card";
import { listPath } from "./links";
import { PeriodChart, type PeriodChartProps } from "./period-chart";
import { periodName } from "./periods";

interface ChartCardProps extends PeriodChartProps {
  title: string;
  /** Said in the chart's place when there is nothing to draw. */
  nothing: string | undefined;
}

/** A chart with its legend, or the same figures as a table. */
export function ChartCard({ title, nothing, ...chart }: ChartCardProps): ReactElement {
  const [asTable, setAsTable] = useState(false);
  if (nothing) {
    return (
      <Card title={title} wide>
        <CardNote icon={ChartColumn}>{nothing}</CardNote>
      </Card>
    );
  }
  const toggle = (
    <Button size="small" variant="quiet" icon={asTable ? ChartColumn : Table2} onClick={() => setAsTable(!asTable)}>
      {asTable ? "Chart" : "Table"}
    </Button>
  );
  return (
    <Card title={title} wide action={<div className="-mr-2.5">{toggle}</div>}>
      {asTable ? (
        <PeriodTable {...chart} />
      ) : (
        <>
          <PeriodChart {...chart} />
          <ul aria-label="Legend" className="flex flex-wrap gap-x-4 gap-y-1 px-4 pb-3.5 text-xs sm:pl-15">
            {chart.series.map(({ name, mark }) => (
              <li key={name} className="flex items-center gap-1.5">
                {mark}
                {name}
              </li>
            ))}
          </ul>
        </>
      )}
    </Card>
  );
}

function PeriodTable({ label, periods, namespace, series }: PeriodChartProps): ReactElement {
  return (
    <div className="max-h-76 overflow-auto rounded-b-panel">
      <table aria-label={label} className="data-table whitespace-nowrap tabular-nums [&_td]:py-1.5">
        <thead className="sticky top-0 z-10 bg-surface">
          <tr>
            <th>Period</th>
            {series.map(({ name }) => (
              <th key={name} className="text-right">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {periods.toReversed().map((period) => (
            <tr key={period.from}>
              <td>
                <Link
                  href={listPath({ namespace, from: period.from, to: period.to })}
                  prefetch={false}
                  className="link"
                >
                  {periodName(period)}
                </Link>
              </td>
              {series.map(({ name, text }) => (
                <td key={name} className="text-right">
                  {text(period)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
