/** A tenant's id, from its name. */
export function suggestId(name: string): string {
  const unaccented = name.normalize("NFKD").replace(/\p{M}/gu, "");
  return (unaccented.toLowerCase().match(/[a-z0-9]+/g) ?? []).join("-");
}
