import type { Log } from "@millrace/core";
import { exactJson } from "../../serdes/cell-text.ts";
import { csvPrinter } from "../../serdes/csv-line.ts";
import { detached } from "../../serdes/reading.ts";
import type { Cell } from "../../sql/driver.ts";
import { cellToIon } from "../../sql/ion.ts";
import type { Printed, Target } from "./bulk.ts";
import type { FileSinkProperties } from "./properties.ts";

const MAX_COLUMNS = 16_384;

export interface Format extends Pick<Target, "printer"> {
  readonly extension: string;
  readonly contentType: string;
  /** What each file starts with. */
  header(): string;
}

export function formatOf(stage: FileSinkProperties, log: Log): Format {
  if (stage.format === "csv") return csv(stage);
  const { delimiter, csvHeader, escapeFormulas } = stage.meta ?? {};
  for (const [name, value] of Object.entries({ columns: stage.columns, delimiter, csvHeader, escapeFormulas }))
    if (value !== undefined) log("WARN", `"${name}" has no effect without "format: csv".`);
  return stage.format === "ion"
    ? lines("ion", "application/ion", cellToIon)
    : lines("jsonl", "application/x-ndjson", exactJson);
}

function lines(extension: string, contentType: string, print: (record: Cell) => string): Format {
  return { extension, contentType, header: () => "", printer: () => (record) => `${print(record)}\n` };
}

function csv({ columns: chosen, meta = {} }: FileSinkProperties): Format {
  const { delimiter: fieldSeparator = ",", csvHeader = true, escapeFormulas } = meta;
  const line = csvPrinter({ fieldSeparator, textDelimiter: '"', lineDelimiter: "\n", escapeFormulas });
  const columns = new Map(chosen?.map((name, place) => [name, place]));

  function print(record: Cell): Printed {
    if (typeof record !== "object" || record?.kind !== "map" || columns.size === 0)
      return { error: "the record has no fields, so it can't be a row of CSV. Use the format json" };
    const cells = new Array<Cell>(columns.size).fill(null);
    for (const [name, cell] of record.entries) {
      const place = columns.get(name);
      if (place !== undefined) cells[place] = cell;
      else if (!chosen && cell !== null)
        return { error: `the first records had no ${JSON.stringify(name)}, so it has no column. Set "columns"` };
    }
    return line(cells);
  }

  return {
    extension: "csv",
    contentType: "text/csv",
    header: () => (csvHeader && columns.size > 0 ? line([...columns.keys()]) : ""),
    printer(records) {
      if (columns.size > 0) return print;
      for (const record of records) {
        if (typeof record !== "object" || record?.kind !== "map") continue;
        for (const [name] of record.entries)
          if (!columns.has(name) && columns.size < MAX_COLUMNS) columns.set(detached(name), columns.size);
      }
      return print;
    },
  };
}
