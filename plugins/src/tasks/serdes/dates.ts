import { Budget, DEFAULT_LIMITS, findZone, formatDate, type Moment, momentAt, parseDate } from "@millrace/core";
import { type Log, TaskFailure, TemplateError, type Zone } from "@millrace/core";
import { z } from "zod";

export const timeZoneId = z
  .string()
  .optional()
  .describe("Write instants in this zone. By default each keeps its offset.");

export const dateProperties = {
  dateFormat: z.string().optional().describe("A pattern for dates, such as `dd/MM/yyyy`. ISO 8601 by default."),
  dateTimeFormat: z.string().optional().describe("A pattern for instants. By default ISO 8601, with every digit."),
  timeFormat: z.string().optional().describe("Has no effect: in Ion, a time of day is text."),
  timeZoneId,
};

export type DateProperties = z.output<z.ZodObject<typeof dateProperties>>;

function failing<T>(work: (budget: Budget) => T): T {
  try {
    return work(new Budget(DEFAULT_LIMITS));
  } catch (error) {
    throw error instanceof TemplateError ? new TaskFailure(error.message) : error;
  }
}

export const zoneNamed = (id = "UTC"): Zone => failing((budget) => findZone(id, budget));

/** ISO 8601 unless given a pattern. Text without an offset is in `zone`. */
export const readMoment = (text: string, zone: Zone, pattern?: string): Moment =>
  failing((budget) => parseDate(text, pattern, zone, "en", budget));

const printMoment = (moment: Moment, pattern: string): string =>
  failing((budget) => formatDate(moment, pattern, "en", budget));

/** Turns the text of an Ion timestamp into what the properties ask for. */
export function timestampPrinter(properties: DateProperties, log: Log): (text: string) => string {
  const { dateFormat, dateTimeFormat } = properties;
  const [zone, moves] = [zoneNamed(properties.timeZoneId), properties.timeZoneId !== undefined];
  if (properties.timeFormat !== undefined) log("WARN", "timeFormat has no effect: a time of day is written as it is.");
  return (text) => {
    const isDate = !text.includes("T");
    const pattern = isDate ? dateFormat : dateTimeFormat;
    if (pattern === undefined && (isDate || !moves)) return text;
    const read = readMoment(text, zone);
    const moment = moves ? momentAt(read.seconds, read.nano, zone) : read;
    const fraction = /\.\d+/.exec(text)?.[0] ?? "";
    return printMoment(moment, pattern ?? `uuuu-MM-dd'T'HH:mm:ss${fraction && `'${fraction}'`}XXX`);
  };
}
