import { z } from "zod";
import { list, parse } from "./values.ts";

const VARIABLES = z.object({
  MILLRACE_SCRIPT_VARIABLES: list
    .default([])
    .refine(
      (names) => names.every((name) => /^(?!MILLRACE_)[A-Za-z_]\w*$/.test(name)),
      "must be names with commas between, such as PIP_INDEX_URL,NPM_CONFIG_REGISTRY, and none of Millrace's own settings",
    ),
});

export const SCRIPT_NAMES = Object.keys(VARIABLES.shape);

/** Those of the server's variables that the operator passes on to every script. */
export function readScriptEnv(given: NodeJS.ProcessEnv, environment: NodeJS.ProcessEnv): Record<string, string> {
  const names = parse(VARIABLES, given).MILLRACE_SCRIPT_VARIABLES;
  return Object.fromEntries(
    names.flatMap((name): [string, string][] => (environment[name] === undefined ? [] : [[name, environment[name]]])),
  );
}
