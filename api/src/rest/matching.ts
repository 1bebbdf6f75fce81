import { type Call, RestError } from "./call.ts";
import type { RestRoute } from "./router.ts";

export type Match = Pick<Call, "tenant" | "path"> & { readonly route: RestRoute };

const EXECUTION_ID = /^[0-9A-Za-z]{22}$/;

/** Routes of Kestra's that Millrace lacks, and whose words one of its own would take for names. */
const LACKING = [
  /^(flows|executions)\/(delete|disable|enable|export|kill|labels|pause|replay|restart|resume|unqueue|force-run|change-status)\/by-(ids|query)$/,
  /^flows\/(source|distinct-namespaces|deprecated|bulk|import|graph|expressions|validate\/(task|trigger))$/,
  /^tests\/((enable\/|disable\/)?by-ids|results\/(search|[0-9A-Za-z]{22}))$/,
  /^executions\/(namespaces|latest|distinct-field-values)$/,
  /^executions\/[0-9A-Za-z]{22}\/(force-run|unqueue|change-status|state|eval|flow|graph|follow-dependencies|replay-with-inputs|resume-from-breakpoint)$/,
];

/** Where the first segment may or may not be a tenant, the route with more words wins, and between equals it is one. */
export function choose(routes: readonly RestRoute[], method: string, path: string): Match {
  const segments = segmentsOf(path);
  const readings = [{ tenant: segments[0], rest: segments.slice(1) }, { rest: segments }];
  const matches = readings
    .filter(({ rest }) => !LACKING.some((lacking) => lacking.test(rest.join("/"))))
    .flatMap(({ tenant, rest }) =>
      routes
        .flatMap((route) => fit(route, rest) ?? [])
        .sort((one, other) => one.rank.localeCompare(other.rank))
        .map(({ route, path }): Match => ({ route, path, tenant })),
    );
  const mostWords = (hasTenant: boolean): number =>
    Math.max(0, ...matches.filter(({ tenant }) => (tenant !== undefined) === hasTenant).map(wordsIn));
  // The sort is stable, so each reading keeps its own order.
  if (mostWords(false) > mostWords(true))
    matches.sort((one, other) => Number(one.tenant !== undefined) - Number(other.tenant !== undefined));
  const match = matches.find(({ route }) => route.methods.includes(method));
  if (match) return match;
  const allow = [...new Set(matches.flatMap(({ route }) => route.methods))].join(", ");
  if (allow) throw new RestError(405, `in Millrace this address takes only ${allow}`, { allow });
  throw new RestError(404, `Millrace has no such route. ${nearby(routes, segments)}. The rest is in /graphql.`);
}

/**
 * The lowest rank is the best: from left to right, a word comes before a name. What does not look like an execution's
 * id comes last as one, so that `executions/ops/restart` starts the flow `restart`.
 */
function fit(route: RestRoute, segments: readonly string[]): (Match & { rank: string }) | undefined {
  const parts = route.pattern.split("/");
  if (parts.length !== segments.length) return undefined;
  const path: string[] = [];
  let rank = "";
  for (const [index, segment] of segments.entries()) {
    const part = parts[index] ?? "";
    if (!part.startsWith("{")) {
      if (part !== segment) return undefined;
      rank += "0";
    } else {
      path.push(segment);
      rank += part === "{executionId}" && !EXECUTION_ID.test(segment) ? "2" : "1";
    }
  }
  return { route, path, rank };
}

function wordsIn({ route, path }: Match): number {
  return route.pattern.split("/").length - path.length;
}

function segmentsOf(path: string): string[] {
  try {
    return path.replace(/\/$/, "").split("/").map(decodeURIComponent);
  } catch {
    throw new RestError(400, 'the path has a "%" that is not valid percent-encoding');
  }
}

function nearby(routes: readonly RestRoute[], segments: readonly string[]): string {
  const nounOf = ({ pattern }: RestRoute): string => pattern.replace(/\/.*/, "");
  const near = routes.filter((route) => segments.slice(0, 2).includes(nounOf(route)));
  if (near.length === 0) return `It has routes for ${[...new Set(routes.map(nounOf))].join(", ")}`;
  return `It has ${near.map(({ methods, pattern }) => `${methods.join("|")} ${pattern}`).join(", ")}`;
}
