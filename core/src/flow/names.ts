import { z } from "zod";

export const identifier = z
  .string()
  .max(150)
  .regex(
    /^[a-zA-Z0-9][\w.-]*$/,
    "must be letters, digits, dots, dashes and underscores, starting with a letter or digit",
  );

export const taskId = z
  .string()
  .max(256)
  .regex(/^[a-zA-Z0-9][\w-]*$/, "must be letters, digits, dashes and underscores, starting with a letter or digit");

export const namespaceName = z
  .string()
  .max(150)
  .regex(
    /^[a-z0-9][a-z0-9_-]*(?:\.[a-z0-9_-]+)*$/,
    "must be lower-case letters, digits, dashes and underscores, in parts joined by dots, such as company.team",
  );

/** `a.b.c` gives `a`, `a.b` and `a.b.c`. */
export function namespaceLineage(namespace: string): string[] {
  return namespace.split(".").map((_, index, parts) => parts.slice(0, index + 1).join("."));
}

export const workerGroupName = z
  .string()
  .regex(/^[a-zA-Z0-9][\w.-]{0,62}$/, "must be up to 63 letters, digits, dots, dashes and underscores");

/** `core.log.Log` gives `Log`. */
export function lastWord(type: string): string {
  return type.slice(type.lastIndexOf(".") + 1);
}
