import { type Actor, authorizeSomewhere } from "../access/actor.ts";
import type { App } from "../app.ts";
import { everyPage } from "../pages.ts";
import { executionFilterOf, type ExecutionSearch } from "./execution-search.ts";
import { listExecutions } from "./read-executions.ts";
import type { ShownExecution } from "./shown.ts";

/** All that match, newest first. It refuses at once, and reads a page only when that is asked for. */
export function exportExecutions(
  app: App,
  actor: Actor,
  search: ExecutionSearch,
): AsyncIterable<readonly ShownExecution[]> {
  authorizeSomewhere(actor, "execution:read");
  executionFilterOf(actor, search);
  return everyPage((request) => listExecutions(app, actor, search, request));
}
