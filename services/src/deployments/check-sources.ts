import { setImmediate } from "node:timers/promises";
import {
  type Address,
  compileFlow,
  type DeploymentSource,
  type Flow,
  formatAddress,
  type ItemKey,
  placeOfId,
  readHeading,
  type ReadSuite,
  readTestSuite,
  type SourceKind,
  type TestSuite,
} from "@millrace/core";
import { type Actor, authorize, may } from "../access/actor.ts";
import type { App } from "../app.ts";
import { findCallCycle } from "../flows/call-cycles.ts";
import { compileSource } from "../flows/compile-source.ts";
import type { CheckedFlow } from "../flows/store-flow.ts";
import { isNamespaceName } from "../namespaces/names.ts";
import { checkTestSuite } from "../test-suites/save-suite.ts";
import type { Place, Problems } from "./problems.ts";
import { isWithin } from "./pull.ts";

/** A source that is valid by itself. */
export interface CheckedSource extends ItemKey, Place {
  readonly kind: SourceKind;
  readonly source: string;
  /** It has one of these. */
  readonly compiled?: CheckedFlow;
  readonly suite?: TestSuite;
}

/** Authorizes and compiles each source that is within the roots, and then checks them against one another. */
export async function checkSources(
  app: App,
  actor: Actor,
  sources: readonly DeploymentSource[],
  roots: readonly string[],
  problems: Problems,
): Promise<CheckedSource[]> {
  const [checked, suites] = [[] as CheckedSource[], [] as CheckedSource[]];
  for (const { kind, file, source } of sources) {
    // Compiling thousands must not keep other requests waiting.
    await setImmediate();
    const { namespace = "", id: name = "", place: ofId } = readHeading(source);
    if (isNamespaceName(namespace)) {
      if (!isWithin(roots, namespace)) continue;
      authorize(actor, "flow:write", namespace);
    }
    const item = { kind, namespace, name, source, file, ...ofId };
    const isOnly = !namespace || !name || problems.claim(item, item);
    if (kind === "TEST_SUITE") {
      if (isOnly) suites.push(item);
      continue;
    }
    const { flow, settings, diagnostics } = await compileSource(
      app,
      actor,
      source,
      kind === "FLOW" ? "flow" : "template",
    );
    problems.add(item, diagnostics);
    if (!flow || !isOnly) continue;
    // The compiler has the last word on where it goes.
    authorize(actor, "flow:write", flow.namespace);
    checked.push({ ...item, namespace: flow.namespace, name: flow.id, compiled: { flow, source, settings } });
  }
  const ofKind = (wanted: SourceKind): CheckedFlow[] =>
    checked.flatMap(({ kind, compiled }) => (kind === wanted && compiled ? [compiled] : []));
  const flows = new Map(ofKind("FLOW").map(({ flow }) => [formatAddress(flow), flow]));
  const templates = new Map(ofKind("TEMPLATE").map(({ flow, source }) => [formatAddress(flow), source]));
  for (const item of checked) {
    if (item.kind !== "FLOW" || !item.compiled) continue;
    await setImmediate();
    problems.add(item, await findCallCycle(app, actor, item.compiled.flow, flows));
    flows.set(
      formatAddress(item.compiled.flow),
      await layInTemplates(app, actor, item, item.compiled, templates, problems),
    );
  }
  for (const item of suites) {
    await setImmediate();
    const { suite, diagnostics } = await checkSuite(app, actor, item.source, flows, problems);
    problems.add(item, diagnostics);
    if (suite) checked.push({ ...item, suite });
  }
  return checked;
}

/** Against its flow as that will be. If the flow is invalid, that is problem enough. */
async function checkSuite(
  app: App,
  actor: Actor,
  source: string,
  flows: ReadonlyMap<string, Flow>,
  problems: Problems,
): Promise<ReadSuite> {
  const alone = readTestSuite(source, app.settings.limits);
  if (!alone.suite) return alone;
  const { namespace, flowId: name } = alone.suite;
  const flow = flows.get(formatAddress({ namespace, id: name }));
  if (flow) return readTestSuite(source, app.settings.limits, flow);
  if (problems.isClaimed({ kind: "FLOW", namespace, name })) return { diagnostics: alone.diagnostics };
  return checkTestSuite(app, actor, source);
}

/** Where a source names another flow or a template. */
export function placeOfUse(item: CheckedSource, key: "flowId" | "templateId", { id }: Address): Place {
  return { ...item, ...placeOfId(item.source, key, id) };
}

/** Lays in the templates as they will be, which otherwise happens only when the flow starts. */
async function layInTemplates(
  app: App,
  actor: Actor,
  item: CheckedSource,
  { flow: bare, source, settings: pins }: CheckedFlow,
  pending: ReadonlyMap<string, string>,
  problems: Problems,
): Promise<Flow> {
  const [templates, seen] = [new Map<string, string>(), new Set<string>()];
  for (let flow = bare; ;) {
    const known = templates.size;
    for (const address of flow.templates) {
      const name = formatAddress(address);
      if (seen.has(name) || !may(actor, "flow:read", address.namespace)) continue;
      seen.add(name);
      const stored = app.database.of(actor.tenant).templates;
      const text = pending.get(name) ?? (await stored.find(address.namespace, address.id))?.source;
      if (text !== undefined) templates.set(name, text);
      else problems.warn(placeOfUse(item, "templateId", address), `it uses the template ${name}, which does not exist`);
    }
    if (templates.size === known) return flow;
    const settings = await app.flows.settings.layers(actor.tenant, pins);
    const laidIn = compileFlow(source, app.catalog, app.settings.limits, { templates, settings });
    for (const { severity, message } of laidIn.diagnostics)
      if (severity === "ERROR") problems.error(item, `it does not fit with its templates: ${message}`);
    if (!laidIn.flow) return flow;
    flow = laidIn.flow;
  }
}
