import { conflict } from "../errors.ts";

/** Refuses a save that would cover a revision which its caller has not seen. A `baseRevision` of 0 is for something new. */
export function checkBaseRevision(
  what: string,
  latest: { readonly revision: number; readonly savedBy: string | null } | null | undefined,
  baseRevision: number | undefined,
): void {
  if (baseRevision === undefined || baseRevision === (latest?.revision ?? 0)) return;
  const author = latest?.savedBy ? `, saved by ${latest.savedBy}` : "";
  const finding = latest ? `is at revision ${latest.revision}${author}` : "does not exist";
  conflict(`${what} ${baseRevision === 0 ? "already exists and " : ""}${finding}`);
}
