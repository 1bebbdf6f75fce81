import { withSandboxDefaults } from "@millrace/plugins";
import { expect, test } from "vitest";
import { readSettings, SETTING_NAMES } from "../../src/settings.ts";
import { findInPages, pageAt, sources } from "./pages.ts";

const ROWS = ["docs/configuration.md", "docs/limits.md"]
  .flatMap((path) => pageAt(path).tables.filter(({ head }) => head[0] === "Setting"))
  .flatMap(({ rows }) => rows)
  .map(([name, shown]) => ({ name: name.slice(1, -1), value: /^(\d+)$|^`([^`]+)`$/.exec(shown)?.slice(1).join("") }));

const SOURCES = sources();
const namesIn = (text: string) => text.match(/\bMILLRACE_\w*[A-Z]\b/g) ?? [];

/** What Millrace gives to a `raw` stage's process, and what a test reads. */
const OTHER_VARIABLES = /^MILLRACE_(CHANNEL_(IN|OUT)|DOWNLOAD_DIR|HELPERS|TEST_DOCKER_HOST)$/;
/** Between the server and its web app, and from the build. */
const INNER_VARIABLES = /^MILLRACE_(INTERNAL_\w+|VERSION)$/;

test("each setting has one row, and each row is a setting", () => {
  expect(ROWS.map(({ name }) => name).sort()).toEqual([...SETTING_NAMES].sort());
});

test("neither the code nor a page has a variable of ours that is no setting", () => {
  const unknown = (text: string) =>
    namesIn(text).filter((name) => !SETTING_NAMES.includes(name) && !OTHER_VARIABLES.test(name));
  expect(findInPages(({ text }) => unknown(text))).toEqual([]);
  expect(SOURCES.flatMap(({ text }) => unknown(text)).filter((name) => !INNER_VARIABLES.test(name))).toEqual([]);
});

/** Some settings count only beside these. */
const AROUND = {
  MILLRACE_PUBLIC_URL: "https://millrace.example.com",
  MILLRACE_OIDC_ISSUER: "https://id.example.com",
  MILLRACE_OIDC_CLIENT_ID: "id",
  MILLRACE_OIDC_CLIENT_SECRET: "secret",
  MILLRACE_DOCKER_SANDBOX: "true",
  ENV_REGION: "eu",
};

function settingsWith(name: string, value?: string) {
  const settings = readSettings(expect.unreachable, { ...AROUND, [name]: value });
  return { ...settings, isolation: withSandboxDefaults(settings.isolation) };
}

test.each(ROWS.filter(({ value }) => value))("$name is $value by default", ({ name, value }) => {
  expect(settingsWith(name, value)).toEqual(settingsWith(name));
});

test("a setting that has a default shows it", () => {
  const text = SOURCES.filter(({ path }) => path.startsWith("cli/src/settings"))
    .map((source) => source.text)
    .join("");
  const declared = [...text.matchAll(/^ {2}(MILLRACE_\w+): (.*(?:\n {4}.*)*)/gm)];
  const withDefault = [
    ...declared.filter(([, , schema]) => /\.default\((?!""|\[\])/.test(schema)).map(([, name]) => name),
    ...SETTING_NAMES.filter((name) => name.startsWith("MILLRACE_LIMIT_")),
  ];
  expect(withDefault).toContain("MILLRACE_LEASE_SECONDS");
  expect(ROWS.filter(({ name, value }) => withDefault.includes(name) && !value)).toEqual([]);
});
