import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import * as services from "@millrace/services";
import { expect, test, type TestContext } from "vitest";
import { commitUrl } from "../../plugins/src/tasks/git/push.ts";
import { scratch } from "../../plugins/test/processes.ts";
import { addMember, source } from "../../services/test/instance.ts";
import { openInstallation } from "./installation.ts";

const flow = (id: string, namespace = "dev", message = "hi") =>
  source(`tasks:\n  - id: say\n    type: core.log.Log\n    message: ${message}\n`, id, namespace);

async function open(context: TestContext) {
  const { app, actor, finished, addWorker, log } = await openInstallation("postgres", context);
  await addWorker();
  const [url, work] = [scratch(), scratch()];
  const git = (folder: string, ...args: string[]) =>
    execFileSync("git", ["-C", folder, "-c", "user.name=t", "-c", "user.email=t@example.com", ...args], {
      stdio: "pipe",
    }).toString();
  git(url, "init", "--bare", "--initial-branch=main");
  git(work, "init", "--initial-branch=main");
  return {
    ...{ app, actor, work, log },
    inRepository: (...args: string[]) => git(url, ...args),
    commit(files: Record<string, string | null>) {
      for (const [path, content] of Object.entries(files)) {
        mkdirSync(dirname(join(work, path)), { recursive: true });
        if (content === null) rmSync(join(work, path));
        else writeFileSync(join(work, path), content);
      }
      git(work, "add", "--all");
      git(work, "commit", "--message=change");
      git(work, "push", url, "main");
    },
    /** The task's outputs and its diff, or the error. */
    async run(type: string, properties: object, by = actor) {
      const task = JSON.stringify({ id: "t", type: `io.kestra.plugin.git.${type}`, url, ...properties });
      const outputs = 'outputs: [{ id: all, type: STRING, value: "{{ outputs.t | toJson }}" }]';
      await services.saveFlow(app, by, source(`tasks: [${task}]\n${outputs}`, "sync", "prod"));
      const { id } = await services.startExecution(app, actor, { namespace: "prod", flowId: "sync" });
      const execution = await finished(id);
      if (execution.error) return { error: execution.error };
      const given = JSON.parse(String(execution.outputs.get("all")));
      return { ...given, id, diff: await text((await services.openFile(app, actor, given.flows ?? given.files)).body) };
    },
    stored: async () =>
      (await services.listDeployedItems(app, actor, [], {})).nodes
        .filter(({ name }) => name !== "sync")
        .map(({ namespace, name, revision }) => `${namespace}/${name}@${revision}`),
  };
}

test("flows and files follow a branch, in the name of the flow's author", async (context) => {
  const { app, actor, commit, run, stored } = await open(context);
  const bob = await addMember(app, actor, "bob", { editor: "prod" });
  const sync = { targetNamespace: "prod", includeChildNamespaces: true, delete: true };
  commit({ "_flows/a.yml": flow("a"), "_flows/eu/b.yaml": flow("b"), "_flows/README.md": "", "_files/q/x.sql": "1" });
  expect((await run("SyncFlows", { ...sync, targetNamespace: "bank" }, bob)).error).toContain(
    "lacks the permission flow:write in bank",
  );
  expect((await run("SyncFlows", { ...sync, gitDirectory: "typo" })).error).toContain('has no folder "typo"');
  expect((await run("SyncFlows", sync, bob)).diff).toBe(
    '{gitPath:"_flows/eu/b.yaml",syncState:"ADDED",flowId:"b",namespace:"prod.eu",revision:1}\n' +
      '{gitPath:"_flows/a.yml",syncState:"ADDED",flowId:"a",namespace:"prod",revision:1}\n',
  );
  const synced = await services.getFlow(app, actor, { namespace: "prod.eu", flowId: "b" });
  expect([synced.savedBy, synced.source]).toEqual([bob.email, flow("b", "prod.eu")]);

  commit({
    "_flows/a.yml": flow("a").replace("message", "mesage"),
    "_flows/eu/b.yaml": null,
    "_flows/c.yml": flow("c"),
  });
  expect((await run("SyncFlows", sync)).error).toContain("_flows/a.yml:6:5");
  expect(await stored()).toEqual(["prod/a@1", "prod.eu/b@1"]);
  await run("SyncFlows", { ...sync, ignoreInvalidFlows: true });
  expect(await stored()).toEqual(["prod/a@1", "prod/c@1"]);

  for (const path of ["lib/old", "other"])
    await services.writeNamespaceFile(app, actor, { namespace: "prod", path, body: [Buffer.from("x")] });
  expect((await run("SyncNamespaceFiles", { namespaceDirectory: "/lib", delete: true })).diff).toBe(
    '{syncState:"DELETED",kestraPath:"/lib/old"}\n{gitPath:"_files/q/x.sql",syncState:"ADDED",kestraPath:"/lib/q/x.sql"}\n',
  );
  expect(await text((await services.openFile(app, actor, "nsfile://prod/lib/q/x.sql")).body)).toBe("1");
});

test("ignoring invalid flows does not delete a flow that is still called", async (context) => {
  const { commit, run, stored } = await open(context);
  const sync = { targetNamespace: "prod", delete: true, ignoreInvalidFlows: true };
  const caller = source("tasks: [{ id: call, type: core.flow.Subflow, namespace: prod, flowId: b }]", "a");
  commit({ "_flows/a.yml": caller, "_flows/b.yml": flow("b") });
  await run("SyncFlows", sync);
  commit({ "_flows/b.yml": null });
  expect((await run("SyncFlows", sync)).error).toContain("it calls prod/b, which would be pruned");
  expect(await stored()).toEqual(["prod/a@1", "prod/b@1"]);
});

test("a synced flow gets the least of the authors who had a hand in the task", async (context) => {
  const { app, actor, commit, run } = await open(context);
  const bob = await addMember(app, actor, "bob", { admin: "prod" });
  await services.saveFlow(app, actor, flow("sync", "prod"));
  await services.updateNamespace(app, bob, "prod", "variables: { region: eu }");
  commit({ "_flows/a.yml": flow("a") });
  await run("SyncFlows", { targetNamespace: "prod" });
  expect((await services.getFlow(app, actor, { namespace: "prod", flowId: "a" })).savedBy).toBe(bob.email);
});

test("flows and files are pushed, to an empty repository and to a new branch", async (context) => {
  const { app, actor, run, inRepository } = await open(context);
  for (const one of [flow("a"), flow("gone"), flow("b", "dev.eu")]) await services.saveFlow(app, actor, one);
  const push = { sourceNamespace: "dev", targetNamespace: "prod", includeChildNamespaces: true };
  const { commitId } = await run("PushFlows", { ...push, authorName: "Ops", authorEmail: "ops@example.com" });
  expect(inRepository("log", "--format=%H %an %ae %s")).toBe(
    `${commitId} Ops ops@example.com Add flows from dev namespace\n`,
  );
  expect(inRepository("show", "main:_flows/eu/b.yml")).toBe(flow("b", "prod.eu"));
  expect((await run("PushFlows", push)).diff).toBe("");

  await services.deleteFlow(app, actor, { namespace: "dev", flowId: "gone" });
  await services.saveFlow(app, actor, flow("a", "dev", "bye"));
  expect((await run("PushFlows", { ...push, dryRun: true })).diff).toBe(
    '{file:"_flows/a.yml",additions:"+0",deletions:"-0",changes:"1"}\n' +
      '{file:"_flows/gone.yml",additions:"+0",deletions:"-6",changes:"0"}\n',
  );
  for (const path of ["q/x.sql", "notes.txt", ".git/config"])
    await services.writeNamespaceFile(app, actor, { namespace: "prod", path, body: [Buffer.from("x")] });
  await run("PushNamespaceFiles", {
    branch: "next",
    username: "a-token",
    gitDirectory: ".",
    files: ["*.sql", "**/*.sql", ".git/**"],
  });
  expect(inRepository("diff", "--name-status", "main", "next")).toBe("A\tq/x.sql\n");
  expect(inRepository("log", "-1", "--format=%an", "next")).toBe("Millrace\n");
  expect(inRepository("rev-parse", "main").trim()).toBe(commitId);
});

test.each([
  ["https://example.com/team/flows.git", "https://example.com/team/flows/commit/abc"],
  ["git@example.com:team/flows.git", "https://example.com/team/flows/commit/abc"],
  ["ssh://git@example.com:2222/team/flows", "https://example.com/team/flows/commit/abc"],
  ["/srv/flows.git", undefined],
])("a commit in %s has the page %s", (url, page) => expect(commitUrl(url, "abc")).toBe(page));

test("a symlink in the repository leads nowhere else", async (context) => {
  const { commit, run, work, stored } = await open(context);
  const outside = scratch();
  writeFileSync(join(outside, "private"), "x");
  mkdirSync(join(work, "_files"));
  symlinkSync(join(outside, "private"), join(work, "_files/link"));
  symlinkSync(outside, join(work, "_flows"));
  commit({});
  expect((await run("SyncNamespaceFiles", {})).error).toContain("leads out");
  expect((await run("PushFlows", {})).error).toContain("is a symlink");
  expect(await stored()).toEqual([]);
});
