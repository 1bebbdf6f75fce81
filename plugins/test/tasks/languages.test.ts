import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { needs } from "../needs.ts";
import { attempt, outputsOf, taskOf } from "./attempt.ts";

test("a Perl script runs as a file, and gives outputs", async (context) => {
  needs("perl", context);
  const type = "scripts.perl.Script";
  expect((await outputsOf(type, { ...taskOf(type).examples[0]?.properties })).vars).toEqual({ total: 42 });
});

// A function stands for the compiler, whose first run takes many seconds.
test("Go, which passes over hidden files, gets a visible one, and the folder is left as it was", async () => {
  const beforeCommands = ['go() { echo "$1"; ls; cat "$2"; }'];
  const { outputs, logs, workingDir } = attempt("scripts.go.Script", { beforeCommands, script: "package main\n" });
  await outputs;
  expect(logs).toEqual(["INFO run", "INFO millrace-script.go", "INFO package main"]);
  expect(readdirSync(workingDir)).toEqual([]);
});
