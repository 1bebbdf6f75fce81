import * as services from "@millrace/services";
import { expect, test } from "vitest";
import { eventually, openInstallation } from "../../../workers/test/installation.ts";
import { blocksIn } from "./pages.ts";

test("the tutorial's flow greets, passes its suite, and then waits for its approval", async (context) => {
  const [flow, suite, approval, trigger] = blocksIn("docs/tutorial.md", "yaml");
  const { app, actor, addWorker, finished, get, log } = await openInstallation("postgres", context);
  await addWorker();
  async function start(source: string) {
    const { namespace, flowId } = await services.saveFlow(app, actor, source);
    return (await services.startExecution(app, actor, { namespace, flowId, inputs: new Map([["name", "Ada"]]) })).id;
  }

  const first = await start(flow);
  expect((await finished(first)).state).toBe("SUCCESS");
  expect(await log(first)).toContain("HELLO, ADA!");
  const saved = await services.saveTestSuite(app, actor, suite);
  expect((await services.runTestSuite(app, actor, saved)).state).toBe("SUCCESS");

  const asking = flow.replace("  - id: shout", (next) => `${approval.replace(/^/gm, "  ")}\n${next}`);
  const second = await start(`${asking}\n${trigger}`);
  await eventually(async () => (await get(second)).state).toBe("PAUSED");
  const [request] = (await services.listApprovals(app, actor, { mine: true }, {})).nodes;
  await services.answerApproval(app, actor, request.id, { decision: "APPROVED" });
  expect((await finished(second)).state).toBe("SUCCESS");
  expect(await log(second)).toContain("HELLO, ADA!");
});
