import { existsSync } from "node:fs";
import { formatDiagnostic, topologyOf } from "@millrace/core";
import { splitAddress } from "../arguments.ts";
import { CommandFailure, EXIT } from "../failure.ts";
import type { RemoteOptions } from "../groups/registry.ts";
import { connect } from "../remote/connect.ts";
import { type FlowShape, printTree } from "../terminal/flow-tree.ts";
import { printable, type Terminal, warn } from "../terminal/output.ts";
import { printResult } from "../terminal/results.ts";
import { stagesIn } from "../terminal/stages.ts";

export interface ShowOptions extends RemoteOptions {
  readonly revision?: number;
  readonly flow?: string;
}

interface Shown extends FlowShape {
  readonly namespace: string;
  readonly flowId: string;
}

/** The server compiles it, since it may have plugins that this machine lacks. */
const TOPOLOGY = `query($namespace: String!, $flowId: String!, $revision: Int) {
  flow(namespace: $namespace, flowId: $flowId, revision: $revision) { source topology {
    nodes { key kind label parent type description loops generated calls { namespace flowId } line endLine
      traits { kind label description } }
    edges { from to onFailure traits }
  } }
}`;

export async function show(name: string, options: ShowOptions, terminal: Terminal): Promise<void> {
  const address = /\.ya?ml$/i.test(name) || existsSync(name) ? undefined : splitAddress(name);
  let shown: Shown;
  if (address) {
    if (options.flow !== undefined)
      throw new CommandFailure("--flow is for a file, not a flow on a server", EXIT.invalid);
    const client = await connect(options, terminal);
    const { flow } = await client.query<{ flow: { source: string; topology: FlowShape } }>(TOPOLOGY, {
      ...address,
      revision: options.revision,
    });
    shown = { ...address, ...withStages(flow.topology, flow.source) };
  } else {
    if (options.revision !== undefined)
      throw new CommandFailure("--revision is for a flow on a server, not a file", EXIT.invalid);
    shown = await readShape(name, options.flow, terminal);
  }
  if (options.json) printResult(terminal.stdout, options, shown, []);
  else printTree(terminal.stdout, `${shown.namespace}/${shown.flowId}`, shown);
}

async function readShape(file: string, flowId: string | undefined, { env, stderr }: Terminal): Promise<Shown> {
  const [{ chooseFlow, readAnyFile }, { loadCatalog }, { readSettings }] = await Promise.all([
    import("../foreign-files.ts"),
    import("../plugins/load-catalog.ts"),
    import("../settings.ts"),
  ]);
  const settings = readSettings((message) => warn(message, stderr), env);
  const read = await readAnyFile(file, { limits: settings.limits, catalog: await loadCatalog(settings), env });
  const { flow, source, diagnostics, foreign } = chooseFlow(read, flowId);
  for (const diagnostic of diagnostics) stderr.line(printable(formatDiagnostic(diagnostic, file)));
  if (!flow) throw CommandFailure.of("BAD_USER_INPUT", `${file} is not a valid flow`, diagnostics);
  const { nodes, edges } = topologyOf(flow, source);
  const lineOf = foreign?.flows.find((one) => one.flow === flow)?.lineOf;
  const shape = {
    nodes: nodes.map(({ id, parentId = null, type = null, description = null, calls, traits = null, ...node }) => {
      const called = calls ? { namespace: calls.namespace, flowId: calls.id } : null;
      const lines = lineOf && { line: lineOf(node.line), endLine: Math.max(lineOf(node.line), lineOf(node.endLine)) };
      return { key: id, ...node, ...lines, parent: parentId, type, description, calls: called, traits };
    }),
    edges,
  };
  return { namespace: flow.namespace, flowId: flow.id, ...withStages(shape, source) };
}

function withStages({ nodes, edges }: FlowShape, source: string): FlowShape {
  const stages = stagesIn(source);
  return { nodes: nodes.map((node) => ({ ...node, stages: stages.get(node.key) })), edges };
}
