import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { marked, type Token, type Tokens } from "marked";
import { ROOT } from "../command.ts";

export const read = (path: string) => readFileSync(join(ROOT, path), "utf8");

export function filesIn(folder: string, ending: RegExp): string[] {
  return readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => ending.test(name))
    .map((name) => `${folder}/${name}`);
}

export class Page {
  readonly tokens: Token[] = [];

  constructor(
    readonly path: string,
    readonly text = read(path),
  ) {
    marked.walkTokens(marked.lexer(text), (token) => void this.tokens.push(token));
  }

  private all<T>(...types: string[]): T[] {
    return this.tokens.filter(({ type }) => types.includes(type)) as T[];
  }

  get blocks() {
    return this.all<Tokens.Code>("code");
  }

  get links() {
    return this.all<Tokens.Link>("link", "image");
  }

  /** The code within lines. A token's own text has it escaped for HTML. */
  get spans(): string[] {
    return this.all<Tokens.Codespan>("codespan").map(({ raw }) => raw.replace(/^`+|`+$/g, "").replace(/\n\s*/g, " "));
  }

  get tables() {
    const texts = (cells: Tokens.TableCell[]) => cells.map(({ text }) => text);
    return this.all<Tokens.Table>("table").map(({ header, rows }) => ({ head: texts(header), rows: rows.map(texts) }));
  }

  /** As GitHub makes them. */
  get anchors(): string[] {
    const slugs = this.all<Tokens.Heading>("heading").map(({ text }) =>
      text
        .toLowerCase()
        .replace(/[^\p{L}\p{N}_ -]/gu, "")
        .replaceAll(" ", "-"),
    );
    return slugs.map((slug, index) => {
      const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
      return earlier > 0 ? `${slug}-${earlier}` : slug;
    });
  }
}

export const PAGES = ["README.md", "CONTRIBUTING.md", ...filesIn("docs", /\.md$/)].map((path) => new Page(path));

export const pageAt = (path: string) => PAGES.find((page) => page.path === path);

export const blocksIn = (path: string, language: string) =>
  pageAt(path)
    .blocks.filter(({ lang }) => lang === language)
    .map(({ text }) => text);

/** What `check` finds in any page, each with the page's name. */
export function findInPages(check: (page: Page) => string[]): string[] {
  return PAGES.flatMap((page) => check(page).map((problem) => `${page.path}: ${problem}`));
}

/** The text of the server's and the command line's source. */
export function sources(): { path: string; text: string }[] {
  return ["core", "prisma", "plugins", "services", "workers", "api", "cli"]
    .flatMap((workspace) => filesIn(`${workspace}/src`, /^(?!generated).*\.ts$/))
    .map((path) => ({ path, text: read(path) }));
}
