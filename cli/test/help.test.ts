import { expect, test } from "vitest";
import { idleProgram } from "./docs/shell.ts";
import { command } from "./in-process.ts";

test.each([
  ["login", "Signing in to a server:"],
  ["deploy", "Flows on a server:"],
  ["pull", "Flows on a server:"],
  ["exec", "Executions on a server:"],
])("the help lists %s under its own heading", (name, heading) => {
  const sections = idleProgram().helpInformation().split("\n\n");
  expect(sections.find((section) => section.startsWith(heading))).toContain(`\n  ${name} `);
});

test.each([
  [["--nope"], "millrace"],
  [["run"], "millrace run"],
  [["kv", "get", "sales"], "millrace kv get"],
])("a mistake in %j points to the help of %s", async (args, path) => {
  expect(await command(args)).toMatchObject({ code: 2, stderr: expect.stringContaining(`\nSee ${path} --help.`) });
});
