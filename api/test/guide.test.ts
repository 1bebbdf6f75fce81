import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import * as services from "@millrace/services";
import { transform } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { needs } from "../../plugins/test/needs.ts";
import { ENTRANCE } from "../../services/test/instance.ts";
import { ADA, serve } from "./served.ts";

const guide = await readFile(new URL("../../docs/automation.md", import.meta.url), "utf8");
const block = (language: string) => guide.split(`\`\`\`${language}\n`)[1].split("```")[0];

const SCRIPTS = [
  { language: "bash", file: "release.sh", programs: ["bash", "curl", "jq"] },
  { language: "ts", file: "release.mjs", programs: [process.execPath] },
  { language: "python", file: "release.py", programs: ["python3"] },
];

test.for(SCRIPTS)("the guide's $language script does what it says", async ({ language, file, programs }, context) => {
  for (const program of programs) needs(program, context);
  const { app, origin } = await serve();
  const cwd = await mkdtemp(join(tmpdir(), "millrace-guide-"));
  onTestFinished(() => rm(cwd, { recursive: true }));
  await writeFile(join(cwd, "release.yaml"), block("yaml"));
  // Node.js 20 can't read types, so they are taken out as tsx would.
  const script = language === "ts" ? (await transform(block("ts"), { loader: "ts" })).code : block(language);
  await writeFile(join(cwd, file), script);
  const run = (PASSWORD: string) =>
    promisify(execFile)(programs[0], [file], {
      cwd,
      env: { PATH: process.env.PATH, MILLRACE_URL: origin, EMAIL: ADA.email, PASSWORD },
    });

  // With these, the list takes two pages.
  const admin = await services.authenticate(app, ADA, ENTRANCE);
  await services.saveFlow(app, admin, "id: release\nnamespace: guide\ntasks: [{ id: no, type: core.execution.Fail }]");
  const earlier: string[] = [];
  while (earlier.length < 21)
    earlier.push(`${(await services.startExecution(app, admin, { namespace: "guide", flowId: "release" })).id} FAILED`);

  const [waited, ended, ...listed] = (await run(ADA.password)).stdout.trim().split("\n");
  expect([waited, ended]).toEqual(["PAUSED", "SUCCESS: 1.4 to eu"]);
  expect(listed).toHaveLength(22);
  expect(listed).toEqual(expect.arrayContaining([...earlier, expect.stringMatching(/^\w{22} SUCCESS$/)]));
  expect(await services.listApiTokens(app, admin)).toEqual([]);
  await expect(run("not the password")).rejects.toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("password"),
  });
});
