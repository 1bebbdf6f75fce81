import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../command.ts";
import { findInPages, Page, pageAt, PAGES } from "./pages.ts";

function targetsOf(page: Page) {
  return page.links
    .filter(({ href }) => !/^\w+:/.test(href))
    .map(({ href }) => {
      const [file, anchor] = href.split("#");
      return { href, anchor, path: file ? join(dirname(page.path), file) : page.path };
    });
}

function brokenLinks(page: Page): string[] {
  return targetsOf(page)
    .filter(({ path, anchor }) => (anchor ? !pageAt(path)?.anchors.includes(anchor) : !existsSync(join(ROOT, path))))
    .map(({ href }) => href);
}

test("every link leads to a file, and to a heading if it names one", () => {
  const trial = new Page("docs/trial.md", "[a](flows.md#slas) [b](flows.md#none) [c](none.md)");
  expect(brokenLinks(trial)).toEqual(["flows.md#none", "none.md"]);
  expect(findInPages(brokenLinks)).toEqual([]);
});

test("the README links to every page", () => {
  const linked = ["README.md", ...targetsOf(pageAt("README.md")).map(({ path }) => path)];
  expect(PAGES.map(({ path }) => path).filter((path) => !linked.includes(path))).toEqual([]);
});

test("every path of the source that a page names exists", () => {
  // A hidden folder inside is one that a run makes.
  const SOURCE = /^(core|prisma|plugins|services|workers|api|web|cli|e2e|bench|examples|docs|\.ci)(\/\w[\w.-]*)+\/?$/;
  expect(
    findInPages(({ spans }) => spans.filter((span) => SOURCE.test(span) && !existsSync(join(ROOT, span)))),
  ).toEqual([]);
});

test("the README's figures are those of the page on performance", () => {
  const figuresIn = (text: string) => text.match(/\d+(?:[,.]\d+)*/g);
  const measured = figuresIn(pageAt("docs/performance.md").text);
  const quoted = figuresIn(/^## Speed$[^]*?^## /m.exec(pageAt("README.md").text)[0]);
  expect(quoted.filter((figure) => !measured.includes(figure))).toEqual([]);
});
