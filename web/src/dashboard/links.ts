import type { State } from "@/generated/graphql";

interface ListFilter {
  readonly namespace?: string;
  readonly flow?: string;
  readonly state?: readonly State[];
  readonly from?: string;
  readonly to?: string;
}

/** The execution list, narrowed to what a figure counts. */
export function listPath({ state = [], ...rest }: ListFilter): string {
  const parameters = new URLSearchParams(state.map((one) => ["state", one]));
  for (const [name, value] of Object.entries<string | undefined>(rest)) if (value) parameters.set(name, value);
  return `/executions?${parameters.toString()}`;
}
