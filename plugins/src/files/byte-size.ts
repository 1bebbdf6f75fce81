const UNITS = ["", "K", "M", "G", "T"];

/** The bytes in text such as `4096`, `64KB` or `1.5 GiB`, where every unit is 1,024 of the one before. */
export function parseByteSize(text: string): number | undefined {
  const [, amount, unit = ""] = /^(\d+(?:\.\d+)?)\s*(?:([KMGT])i?)?B?$/i.exec(text.trim()) ?? [];
  return amount === undefined ? undefined : Number(amount) * 1024 ** UNITS.indexOf(unit.toUpperCase());
}
