import type { FlowLink } from "@millrace/core";
import type { FlowKey } from "@millrace/prisma";
import { type Actor, authorizeSomewhere, covers, may, reachOf } from "../access/actor.ts";
import type { App } from "../app.ts";
import { badInput } from "../errors.ts";
import { getFlow } from "../flows/read-flows.ts";
import { readLinks } from "./read-links.ts";

const MAX_FLOWS = 10_000;
const MAX_LINKS = 1000;

type End = FlowLink["from"];

export interface DependentFlow extends End {
  /** `namespace/flowId`, or `namespace/*` for any flow of a namespace. */
  readonly id: string;
  readonly missing: boolean;
}

export interface Dependencies {
  readonly flows: readonly DependentFlow[];
  readonly links: readonly (Pick<FlowLink, "kind" | "via"> & { readonly from: string; readonly to: string })[];
  readonly unread: number;
  readonly truncated: boolean;
}

/** With a flow, all that leads to it and all that it leads to. Otherwise, the links with an end in or below the namespace. */
export async function listDependencies(app: App, actor: Actor, scope: Partial<FlowKey>): Promise<Dependencies> {
  authorizeSomewhere(actor, "flow:read");
  const { namespace = "", flowId } = scope;
  if (flowId !== undefined && !namespace) badInput('"flowId" needs a "namespace"');
  const focus = flowId === undefined ? undefined : { namespace, flowId };
  if (focus) await getFlow(app, actor, focus);

  const flows = await app.database.of(actor.tenant).flows.list({ within: reachOf(actor, "flow:read") }, MAX_FLOWS);
  const { links: all, unread } = await readLinks(app, actor.tenant, flows);
  const visible = all.filter(({ from, to }) => [from, to].every((end) => may(actor, "flow:read", end.namespace)));
  const chosen = focus
    ? around(focus, visible)
    : visible.filter(({ from, to }) => covers(namespace, from.namespace) || covers(namespace, to.namespace));
  const links = chosen.slice(0, MAX_LINKS);

  const [saved, hasAll] = [new Set(flows.map(idOf)), flows.length < MAX_FLOWS];
  const ends = new Map(links.flatMap(({ from, to }) => [from, to]).map((end) => [idOf(end), end]));
  return {
    flows: Array.from(ends, ([id, end]) => ({ ...end, id, missing: hasAll && !!end.flowId && !saved.has(id) })),
    links: links.map((link) => ({ ...link, from: idOf(link.from), to: idOf(link.to) })),
    unread,
    truncated: !hasAll || chosen.length > MAX_LINKS,
  };
}

function idOf({ namespace, flowId }: End): string {
  return `${namespace}/${flowId ?? "*"}`;
}

function around(focus: FlowKey, all: readonly FlowLink[]): FlowLink[] {
  // What listens to a whole namespace listens to this flow.
  const hearsFocus = ({ from, to }: FlowLink): boolean =>
    from.flowId === undefined && from.namespace === focus.namespace && idOf(to) !== idOf(focus);
  const links = all.map((link) => (hearsFocus(link) ? { ...link, from: focus } : link));
  return [...new Set([...follow(focus, links, "from", "to"), ...follow(focus, links, "to", "from")])];
}

/** The links that can be reached in one direction, nearest first. */
function follow(start: End, links: readonly FlowLink[], near: "from" | "to", far: "from" | "to"): FlowLink[] {
  const leaving = new Map<string, FlowLink[]>();
  for (const link of links) {
    const list = leaving.get(idOf(link[near])) ?? [];
    leaving.set(idOf(link[near]), list);
    list.push(link);
  }
  const reached = new Set([idOf(start)]);
  for (const id of reached) for (const link of leaving.get(id) ?? []) reached.add(idOf(link[far]));
  return [...reached].flatMap((id) => leaving.get(id) ?? []);
}
