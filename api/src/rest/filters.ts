import { parseDuration } from "@millrace/core";
import { z } from "zod";
import { parseInstant } from "@millrace/services";
import { RestError, toLists } from "./call.ts";
import { labelsIn } from "./parameters.ts";

export interface FilterTable<Search> {
  /** By `[field][OPERATION]`. The values of a repeated filter of states are joined by commas. */
  readonly filters: Readonly<Record<string, (value: string, now: number) => Search>>;
  /** Kestra's parameters from before it had `filters`, and the filter that each stands for. */
  readonly older: Readonly<Record<string, string>>;
  readonly hasLabels?: boolean;
}

export interface Place {
  readonly exactNamespace?: string;
  readonly underNamespace?: string;
  readonly flowId?: string;
}

export const PLACE_FILTERS: FilterTable<Place>["filters"] = {
  "[namespace][EQUALS]": (exactNamespace) => ({ exactNamespace }),
  "[namespace][PREFIX]": (underNamespace) => ({ underNamespace }),
  "[flowId][EQUALS]": (flowId) => ({ flowId }),
};

export const TIME_FILTERS: FilterTable<{ from?: string; to?: string }>["filters"] = {
  "[startDate][GREATER_THAN_OR_EQUAL_TO]": (from) => ({ from }),
  "[startDate][GREATER_THAN]": (instant) => ({ from: justAfter(instant) }),
  "[startDate][LESS_THAN]": (to) => ({ to }),
  "[startDate][LESS_THAN_OR_EQUAL_TO]": (instant) => ({ to: justAfter(instant) }),
  "[timeRange][EQUALS]": (duration, now) => {
    const length = parseDuration(duration);
    if (length === undefined) throw new RestError(422, '"timeRange" must be an ISO 8601 duration such as PT1H');
    return { from: new Date(Math.max(0, now - length)).toISOString() };
  },
};

export const OLDER_FILTERS = {
  namespace: "[namespace][PREFIX]",
  flowId: "[flowId][EQUALS]",
  startDate: "[startDate][GREATER_THAN_OR_EQUAL_TO]",
  timeRange: "[timeRange][EQUALS]",
};

const listed = z.array(
  z.strictObject({
    field: z.string(),
    operation: z.string(),
    value: z.union([z.string(), z.array(z.string()), z.record(z.string(), z.string())]),
  }),
);

/** All that a search with these filters takes. */
export function parametersOf({ older, hasLabels }: FilterTable<unknown>): string[] {
  return ["filters[...]", "filters", "size", "page", "sort", ...(hasLabels ? ["labels"] : []), ...Object.keys(older)];
}

export function filtersIn<Search extends object>(
  query: URLSearchParams,
  { filters, older, hasLabels }: FilterTable<Search>,
  now: number,
): Partial<Search> & { labels: Map<string, string> } {
  const labels = labelsIn(query);
  let search: Partial<Search> = {};
  for (const [written, values] of toLists(writtenIn(query, older))) {
    const label = hasLabels ? /^\[labels\]\[EQUALS\]\[(.+)\]$/s.exec(written)?.[1] : undefined;
    const filter = filters[written]?.(values.join(), now);
    if (label === undefined && !filter) {
      const known = [...(hasLabels ? ["[labels][EQUALS][KEY]"] : []), ...Object.keys(filters)].join(", ");
      throw new RestError(400, `the filter ${written} is not supported. These are: ${known}`);
    }
    const isRepeated = label === undefined ? Object.keys(filter ?? {}).some((key) => key in search) : labels.has(label);
    if (isRepeated || (values.length > 1 && !written.startsWith("[state]")))
      throw new RestError(400, `the filter ${written} repeats another. Keep one.`);
    if (label !== undefined) labels.set(label, values.join());
    search = { ...search, ...filter };
  }
  return { ...search, labels };
}

export function isIn(place: Place, { namespace, flowId }: { namespace: string; flowId: string }): boolean {
  return (
    namespace === (place.exactNamespace ?? namespace) &&
    flowId === (place.flowId ?? flowId) &&
    `${namespace}.`.startsWith(`${place.underNamespace ?? namespace}.`)
  );
}

/** The services' ranges leave out their end. What is no instant is left for them to refuse. */
export function justAfter(instant: string): string {
  const time = parseInstant(instant);
  return time === undefined ? instant : new Date(time + 1).toISOString();
}

function* writtenIn(query: URLSearchParams, older: FilterTable<unknown>["older"]): Generator<[string, string]> {
  for (const [name, value] of query) {
    if (name === "filters") yield* writtenAsJson(value);
    else if (name.startsWith("filters[")) yield [name.slice("filters".length), value];
    else if (older[name]) yield [older[name], value];
  }
}

/** The JavaScript client sends objects with commas between them, and a field such as `flowId` as FLOW_ID. */
function* writtenAsJson(text: string): Generator<[string, string]> {
  let filters: z.infer<typeof listed>;
  try {
    filters = listed.parse(JSON.parse(`[${text}]`));
  } catch {
    throw new RestError(400, "write a filter as filters[FIELD][OPERATION]=VALUE");
  }
  for (const { field, operation, value } of filters) {
    const camel = field.toLowerCase().replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
    const written = `[${field === "QUERY" ? "q" : /[a-z]/.test(field) ? field : camel}][${operation}]`;
    if (typeof value === "string" || Array.isArray(value)) yield [written, String(value)];
    else for (const [key, one] of Object.entries(value)) yield [`${written}[${key}]`, one];
  }
}
