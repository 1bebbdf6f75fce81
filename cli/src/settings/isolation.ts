import { isAbsolute, resolve } from "node:path";
import type { Isolation } from "@millrace/services";
import { z } from "zod";
import { count, list, parse } from "./values.ts";

const range = z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()]);
const megabytes = count.max(100_000_000, "must be at most 100000000");

const VARIABLES = z.object({
  MILLRACE_UNTRUSTED_ALLOWED_RANGES: list
    .refine(
      (items) => items.every((item) => range.safeParse(item).success),
      "must be addresses or ranges with commas between, such as 10.1.0.0/16,10.2.0.7",
    )
    .optional(),
  MILLRACE_SANDBOX_MEMORY_MEGABYTES: megabytes.min(16, "must be at least 16").optional(),
  MILLRACE_SANDBOX_PROCESSES: count.min(8, "must be at least 8").optional(),
  MILLRACE_SANDBOX_TMP_MEGABYTES: megabytes.optional(),
  MILLRACE_SANDBOX_PATHS: list
    .refine(
      (paths) => paths.every((path) => isAbsolute(path) && !/^\/(tmp$|$|(proc|dev|sys|run)(\/|$))/.test(resolve(path))),
      "must be absolute paths with commas between, and not /, /tmp or anything in /proc, /dev, /sys or /run",
    )
    .optional(),
  MILLRACE_SANDBOX_USER_ID: count.max(2 ** 31 - 1, "is too large for a user id").optional(),
  MILLRACE_SANDBOX_CGROUP: z.string().refine(isAbsolute, "must be an absolute path").optional(),
});

export const ISOLATION_NAMES = Object.keys(VARIABLES.shape);

export function readIsolation(given: NodeJS.ProcessEnv): Isolation {
  const values = parse(VARIABLES, given);
  return {
    allowedRanges: values.MILLRACE_UNTRUSTED_ALLOWED_RANGES,
    memoryMegabytes: values.MILLRACE_SANDBOX_MEMORY_MEGABYTES,
    processes: values.MILLRACE_SANDBOX_PROCESSES,
    tmpMegabytes: values.MILLRACE_SANDBOX_TMP_MEGABYTES,
    shownPaths: values.MILLRACE_SANDBOX_PATHS?.map((path) => resolve(path)),
    userId: values.MILLRACE_SANDBOX_USER_ID,
    cgroup: values.MILLRACE_SANDBOX_CGROUP,
  };
}
