import { Budget, type DataMap, DEFAULT_LIMITS, writeIon } from "@millrace/core";

/** The limits on a template don't apply: a record is in memory already, within the limit of where it came from. */
const UNBOUNDED = { ...DEFAULT_LIMITS, renderOperations: Infinity, renderedBytes: Infinity };

/** A flow's value as one line of an Ion file, with its ending. */
export function ionRecord(fields: DataMap): string {
  return `${writeIon(fields, new Budget(UNBOUNDED))}\n`;
}
