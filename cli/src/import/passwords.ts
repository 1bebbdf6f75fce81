import { isSensitive } from "./airflow/sensitive.ts";
import type { ImportOptions, Need, Place } from "./format.ts";
import { unused } from "./ids.ts";

/** Plain text, or the expression that gives a secret. */
export type Part = string | { readonly code: string };

/** Such as in MYSQL_ALLOW_EMPTY_PASSWORD. */
const SWITCH = /^(?:|0|1|true|false|yes|no|on|off)$/i;
/** A value that starts with $ is the name of a variable. */
const VALUE = String.raw`(?:'([^'$][^']*)'|"([^"$\\][^"\\]*)"|([^\s'"$;&|<>()\\-][^\s'";&|<>()\\]*))`;
/** To other programs, as in `docker run -u 1000:1000`, the option means something else. */
const CURL_LOGIN = String.raw`\s(?:-[fikLsv]*u *|--(?:proxy-)?user +)(?<=\bcurl\b(?:[^\n;&|]|\\\n)*)`;
const IN_TEXT = new RegExp(
  [
    String.raw`:\/\/[^\s/:@]*:([^\s/$][^\s/]*)(?=@)`,
    // A login that is one word is a user's name, but for NATS and for a long one, where it is a token.
    String.raw`(?<=nats|tls):\/\/([^\s/:@$]+)(?=@)|:\/\/([\w-]{20,})(?=@)`,
    String.raw`\bAuthorization: *(?:Bearer|Basic|token) +([\w.~+/=-]+)`,
    String.raw`${CURL_LOGIN}(?:'[^':]*:([^'$][^']*)'|"[^":]*:([^"$\\-][^"\\]*)"|[^\s:'"]*:${VALUE})`,
  ].join("|"),
  "dgi",
);
const NAMED = /(?<![\w.-])(?:([\w.-]+)=|--([\w-]+) +|(?<=["'])([\w.-]+)["'] *: *(?=["']))/g;

export function namesPassword(name: string): boolean {
  return isSensitive(name) || /(?:^|[._-])pass$|[._-]pwd$/i.test(name);
}

/**
 * Where a text has passwords: in addresses, headers and logins of curl, and after a name such as `--password`,
 * `TOKEN=` or `"token":`.
 */
export function passwordsIn(text: string): (readonly [number, number])[] {
  const found: RegExpExecArray[] = [...text.matchAll(IN_TEXT)];
  const value = new RegExp(VALUE, "dy");
  for (const { 0: whole, 1: name, 2: option, 3: key, index } of text.matchAll(NAMED)) {
    value.lastIndex = index + whole.length;
    const match = namesPassword(name ?? option ?? key ?? "") && value.exec(text);
    if (match) found.push(match);
  }
  const spans = found.flatMap(({ indices }) => [indices?.slice(1).find(Boolean) ?? ([0, 0] as const)]);
  return spans.filter((span) => !SWITCH.test(text.slice(...span))).sort((a, b) => a[0] - b[0]);
}

/** Gives each password of a file the name of a secret. One that is written twice is one secret. */
export class Passwords {
  private readonly byValue = new Map<string, { name: string; places: Set<string> }>();
  private readonly taken = new Set<string>();

  /** `isWritten` says whether a value is all there, with no template in it. */
  constructor(
    private readonly flow: string,
    private readonly onSecret: ImportOptions["onSecret"],
    private readonly isWritten: (value: string) => boolean = () => true,
  ) {}

  get needs(): Need[] {
    return [...this.byValue.values()].map(({ name, places }) => {
      return { kind: "secret", name, description: `The password at ${[...places].join(", ")}.` };
    });
  }

  /** `keys` lead to the text, and the last is its own name. */
  split(text: string, keys: readonly string[], place: Place): Part[] {
    const isWhole = namesPassword(keys.at(-1) ?? "") && !SWITCH.test(text);
    const parts: Part[] = [];
    let at = 0;
    for (const [start, end] of isWhole ? [[0, text.length] as const] : passwordsIn(text)) {
      const value = text.slice(start, end);
      if (start < at || !this.isWritten(value)) continue;
      parts.push(text.slice(at, start), { code: `secret('${this.nameOf(value, keys, place)}')` });
      at = end;
    }
    return [...parts, text.slice(at)];
  }

  private nameOf(value: string, keys: readonly string[], { file, line }: Place): string {
    let known = this.byValue.get(value);
    if (!known) {
      const wanted = [this.flow, ...keys]
        .join("_")
        .replace(/[\W_]+/g, "_")
        .toUpperCase();
      known = { name: unused(wanted.slice(0, 120), this.taken), places: new Set() };
      this.byValue.set(value, known);
      this.onSecret?.(known.name, value);
    }
    known.places.add(`${file}:${line}`);
    return known.name;
  }
}
