import { badInput } from "../errors.ts";

/** Comparing takes time in proportion to the search's length, on every line. */
const MAX_LENGTH = 500;

export function checkSearch(search: string | undefined): void {
  if (search && search.length > MAX_LENGTH) badInput(`a search can have at most ${MAX_LENGTH} characters`);
}
