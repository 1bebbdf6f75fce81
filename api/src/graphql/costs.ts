import type { GraphQLField } from "graphql";

/** What a field costs beyond the 1 that every field does. Raising it for a released field refuses queries that work. */
export interface Cost {
  /** It counts as this many fields. */
  readonly weight?: number;
  /** It takes one part in this many of the limit, whatever that is set to. */
  readonly share?: number;
  /** The weight or the share applies only with such arguments. */
  readonly when?: (given: { readonly filter?: object | null }) => boolean;
  /** For a list with no pages: how long it is taken to be. */
  readonly items?: number;
}

/** It reads all of a tenant's members, bindings or namespaces, so an operation may ask only a few times. */
export const READS_DIRECTORY: Cost = { share: 20 };

/** It goes through much of one execution, so a long list of executions can't ask for it many times. */
export const INSPECTS_EXECUTION: Cost = { weight: 1000 };

/** For a field's `extensions`. */
export function costs(cost: Cost): { cost: Cost } {
  return { cost };
}

export function costOf(field: GraphQLField<unknown, unknown> | undefined): Cost {
  return field?.extensions.cost ?? {};
}
