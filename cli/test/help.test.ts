import { expect, test } from "vitest";
import { idleProgram } from "./docs/shell.ts";

test.each([
  ["login", "Signing in to a server:"],
  ["deploy", "Flows on a server:"],
  ["pull", "Flows on a server:"],
  ["exec", "Executions on a server:"],
])("the help lists %s under its own heading", (name, heading) => {
  const sections = idleProgram().helpInformation().split("\n\n");
  expect(sections.find((section) => section.startsWith(heading))).toContain(`\n  ${name} `);
});
