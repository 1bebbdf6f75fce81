/** For a query after a change: a request that is already under way may have been answered before it. */
export const AFRESH = { fetchPolicy: "no-cache", context: { queryDeduplication: false } } as const;
