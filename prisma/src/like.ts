/** Text that stands for itself in a LIKE pattern. Prisma's `contains` and `startsWith` need it too. */
export function escapeLike(text: string): string {
  return text.replace(/[\\%_]/g, "\\$&");
}

/** From a pattern in which `*` stands for any text and `?` for one character. */
export function toLike(pattern: string): string {
  return escapeLike(pattern).replace(/\*+/g, "%").replaceAll("?", "_");
}
