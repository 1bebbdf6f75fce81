import { defineTask } from "@millrace/core";
import { z } from "zod";
import { source } from "../storage/properties.ts";
import { csvPrinter } from "./csv-line.ts";
import { dateProperties, timestampPrinter } from "./dates.ts";
import { cellsOf, columnsOf, ionAt } from "./reading.ts";
import { character, converted, countRecords, encoded, inPieces, mapRows } from "./writing.ts";

const LINE_ENDS: Readonly<Record<string, string>> = { "\\n": "\n", "\\r\\n": "\r\n", "\\r": "\r" };

export const ionToCsv = defineTask({
  type: "serdes.csv.IonToCsv",
  summary: "Turn Ion rows into a CSV file.",
  properties: z.strictObject({
    from: source,
    header: z.boolean().default(true).describe("Write the names of the columns first."),
    fieldSeparator: character.prefault(",").describe("A comma by default."),
    textDelimiter: character.prefault('"').describe("The quote. A double quote by default."),
    lineDelimiter: z
      .string()
      .transform((text) => (text.startsWith("\\") ? (LINE_ENDS[text] ?? text) : text))
      .refine((text) => /^(\r?\n|\r)$/.test(text), "must be \\n, \\r\\n or \\r")
      .prefault("\n")
      .describe("`\\n` by default, or `\\r\\n` or `\\r`."),
    alwaysDelimitText: z.boolean().default(false).describe("Quote every field."),
    escapeFormulas: z.boolean().default(false).describe("Put `'` before text that a spreadsheet would run."),
    charset: z.string().default("UTF-8").describe("The new file's encoding."),
    ...dateProperties,
  }),
  outputs: converted,
  examples: [{ title: "For a spreadsheet", properties: { from: "{{ inputs.file }}", escapeFormulas: true } }],

  async run({ from, header, ...rest }, abilities) {
    const timestamp = timestampPrinter(rest, abilities.log);
    const columns = await columnsOf(ionAt(from, abilities));
    const line = csvPrinter(rest, (written) => timestamp(withMilliseconds(written)));
    let size = 0;
    async function* lines(): AsyncGenerator<Iterable<string>> {
      if (header && columns.size > 0) yield [line([...columns.keys()])];
      yield* mapRows(ionAt(from, abilities), (row) => line(cellsOf(row, ++size, columns, header)));
    }
    const { uri } = await abilities.files.save("rows.csv", encoded(inPieces(lines(), abilities.signal), rest.charset));
    return { uri, size: countRecords(size, abilities) };
  },
});

/** Kestra writes three decimals. More are kept. */
function withMilliseconds(timestamp: string): string {
  return timestamp.replace(
    /(T\d\d:\d\d)(:\d\d)?\.?(\d*)/,
    (_, minute: string, second: string = ":00", fraction: string = "") =>
      `${minute}${second}.${fraction.padEnd(3, "0")}`,
  );
}
