import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { INNER_BOUNDS } from "./inner-bounds.ts";
import { pageAt, sources } from "./pages.ts";

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const UNITS = { KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30, minute: MINUTE, hour: HOUR, year: 365 * DAY };

/** Each `const NAME = 5 * 1024` and `const [ONE, OTHER] = [1, 2]` at the top level of a file. */
const CONSTANTS = sources().flatMap(({ path, text }) =>
  [...text.matchAll(/^(?:export )?const \[?([A-Z_, ]+?)\]? = \[?((?:[\d_e.*, ]|HOUR|DAY)+)\]?;/gm)].flatMap(
    ([, names, values]) =>
      names.split(", ").map((name, index) => {
        const written = values.split(", ")[index];
        const value = /^\d+$/.test(written) ? Number(written) : runInNewContext(written, { HOUR, DAY });
        return { path, name, value };
      }),
  ),
);

/** A link's title names constants, and the next cell has their figures in that order. */
const LISTED = pageAt("docs/limits.md")
  .tables.flatMap(({ rows }) => rows)
  .flatMap(([what, limit]) => {
    const figures = [...limit.matchAll(/(\d[\d,]*)(?: (KiB|MiB|GiB|minute|hour|year))?/g)];
    return (/ "([A-Z_ ]+)"\)$/.exec(what)?.[1].split(" ") ?? []).map((name, index) => {
      const [, digits, unit] = figures[index];
      const figure = Number(digits.replaceAll(",", ""));
      // A constant that has a unit in its name counts in that unit.
      return { name, value: /_(MIB|YEARS)$/.test(name) ? figure : figure * (UNITS[unit] ?? 1) };
    });
  });

const among = (all: { name: string; value: number }[], { name, value }) =>
  all.some((other) => other.name === name && other.value === value);

test("each fixed limit that names a constant has its value", () => {
  expect(LISTED.length).toBeGreaterThan(100);
  expect(LISTED.filter((limit) => !among(CONSTANTS, limit))).toEqual([]);
});

test("each bound in the code is a listed limit, or is known to be none", () => {
  const unlisted = CONSTANTS.filter((constant) => /^(MAX|LONGEST)_/.test(constant.name) && !among(LISTED, constant))
    .filter(({ name, value }) => !INNER_BOUNDS.includes(name) && !INNER_BOUNDS.includes(`${name}=${value}`))
    .map(({ path, name, value }) => `${path} ${name}=${value}`);
  expect(unlisted).toEqual([]);
});
