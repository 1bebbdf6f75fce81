// eslint-disable-next-line no-control-regex -- Terminal colour codes begin with the escape character.
const TERMINAL_CODES = /\u001b\[[0-9;?]*[A-Za-z]/g;

/** How much is shown before a match that would otherwise be out of sight. */
const LEAD = 40;

export interface Room {
  lines: number;
  characters: number;
}

export function visibleText(message: string): string {
  return message.replace(TERMINAL_CODES, "");
}

function pattern(search: string): RegExp {
  return new RegExp(`(${search.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")})`, "iu");
}

/** The text in parts, of which every second is a match. */
export function splitAtMatches(text: string, search: string): string[] {
  return search ? text.split(pattern(search)) : [text];
}

/** The text itself if it fits. Otherwise its start, or the part around its first match. */
export function excerpt(text: string, search: string, room: Room): string {
  const from = (start: number): string =>
    text
      .slice(start, start + room.characters)
      .split("\n", room.lines)
      .join("\n");
  const match = search ? text.search(pattern(search)) : -1;
  const isInSight = match === -1 || match + search.length <= from(0).length;
  const start = isInSight ? 0 : Math.max(match - LEAD, text.lastIndexOf("\n", match) + 1);
  const part = from(start);
  return `${start > 0 ? "…" : ""}${part}${start + part.length < text.length ? "…" : ""}`;
}
