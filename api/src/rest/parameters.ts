import { RestError } from "./call.ts";

const LISTS = /^(filters|labels$|state$|sort$)/;

/** One that was passed over in silence would change what the request means. */
export function refuseOthers(query: URLSearchParams, known: readonly string[]): void {
  for (const name of new Set(query.keys())) {
    if (!known.includes(name.replace(/\[.*/s, "[...]"))) {
      const others = known.length > 0 ? `These are: ${known.join(", ")}` : "This route takes none";
      throw new RestError(400, `the parameter "${name}" is not supported. ${others}`);
    }
    if (!LISTS.test(name) && query.getAll(name).length > 1)
      throw new RestError(400, `the parameter "${name}" is given more than once. Keep one.`);
  }
}

export function textIn(query: URLSearchParams, name: string): string {
  const text = query.get(name);
  if (!text) throw new RestError(400, `the parameter "${name}" is required`);
  return text;
}

export function revisionIn(query: URLSearchParams): number | undefined {
  return countIn(query, "revision", 2 ** 31 - 1);
}

/** For a flag that clients always send, and of which Millrace has only one side. */
export function demandFlag(query: URLSearchParams, name: string, value: boolean, reason: string): void {
  if (query.has(name) && flagIn(query, name) !== value)
    throw new RestError(400, `"${name}" can only be ${value}: ${reason}`);
}

export function oneOf<T extends string>(choices: readonly T[], what: string, written: string): T {
  const choice = choices.find((one) => one === written.trim());
  if (choice) return choice;
  throw new RestError(400, `"${written}" is not ${what}: they are ${choices.join(", ")}`);
}

export function countIn(query: URLSearchParams, name: string, most: number): number | undefined {
  const text = query.get(name);
  if (text === null) return undefined;
  if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text);
  throw new RestError(422, `"${name}" must be a whole number from 1 to ${most}`);
}

export function flagIn(query: URLSearchParams, name: string): boolean {
  const text = query.get(name)?.toLowerCase() ?? "false";
  if (text !== "true" && text !== "false") throw new RestError(422, `"${name}" must be true or false`);
  return text === "true";
}

/** Each is `key:value`, and the value may have colons of its own. */
export function labelsIn(query: URLSearchParams): Map<string, string> {
  return new Map(
    query.getAll("labels").map((label) => {
      const colon = label.indexOf(":");
      if (colon < 1) throw new RestError(422, `a label must be key:value, not "${label}"`);
      return [label.slice(0, colon), label.slice(colon + 1)];
    }),
  );
}
