import { z } from "zod";
import { CommandFailure, EXIT } from "../failure.ts";

export const count = z.coerce
  .number("must be a whole number")
  .int("must be a whole number")
  .positive("must be more than 0");

export const flag = z.stringbool("must be true or false");

/** With commas between its items. */
export const list = z.string().transform((text) => splitList(text).filter(Boolean));

export function parse<T>(schema: z.ZodType<T>, value: unknown, name = ""): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  return refuse(result.error.issues.map(({ path, message }) => `${name}${path.join("")} ${message}`).join("; "));
}

export function refuse(message: string): never {
  throw new CommandFailure(message, EXIT.invalid);
}

export function splitList(text: string): string[] {
  return [...new Set(text.split(",").map((item) => item.trim()))];
}
