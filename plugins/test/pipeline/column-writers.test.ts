import { expect, test } from "vitest";
import { vectorOf } from "../../src/tasks/pipeline/columns/build.ts";
import { bytesOf, type Vector } from "../../src/tasks/pipeline/columns/vector.ts";
import { writerOf } from "../../src/tasks/pipeline/fs/column-writers.ts";
import { columnsIn, valueIn } from "../../src/tasks/pipeline/fs/schema.ts";

const NUMBERS = `0 -0 7 -7 +7 007 - . -. 1. .5 1.5 -0.05 1.005 1.2.3 12a 1e3 999999999 2147483648 -2147483649 4294967296
  -999999999999999 9007199254740993 99999.99 100000.00 99999.995 0.1234567890123456789 123456789012.345`.split(/\s+/);
const TIMES = [
  "2026-03-02",
  "1969-12-31",
  "2024-02-29",
  "2026-02-29",
  "2026-13-01",
  "2026-04-31",
  "0099-01-01",
  "9999-12-31",
].flatMap((day) =>
  [
    "",
    "Z",
    "T23:59:59",
    " 01:02:03Z",
    "T01:02:03.5",
    "T01:02:03.1234567",
    "T01:02:03.",
    "T25:00:00",
    "T01:60:00",
    "T01:02:03+02:00",
    "T01:02",
  ].map((time) => day + time),
);

function outcome(make: () => Pick<Vector, "values">) {
  try {
    return bytesOf(make().values).toString("hex");
  } catch (error) {
    return String(error);
  }
}

test.each([
  ...["INT", "BIGINT", "DOUBLE", "DECIMAL(7,2)", "DECIMAL(38,0)", "DECIMAL(38,18)"].map(
    (type) => [type, NUMBERS] as const,
  ),
  ...["DATE", "TIMESTAMP", "TIMESTAMP_NTZ"].map((type) => [type, TIMES] as const),
])("the quick way to read %s gives what the general one does", async (type, texts) => {
  for (const column of await columnsIn(`a ${type}`)) {
    const writer = writerOf(column, 1);
    for (const text of texts) {
      const quick = outcome(() => (writer.put(0, `9${text}9`, 1, text.length + 1), writer.take(1)));
      expect.soft(quick, text).toBe(outcome(() => vectorOf([valueIn(column, text)], column.field.type)));
    }
  }
});
