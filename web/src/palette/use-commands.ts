import { skipToken, useQuery } from "@apollo/client/react";
import {
  Activity,
  Building2,
  FolderTree,
  Play,
  Plus,
  SunMoon,
  UserRound,
  Workflow,
  type LucideIcon,
} from "lucide-react";
import { NamespacesDocument, PaletteExecutionDocument, PaletteFlowsDocument } from "@/generated/graphql";
import { executionPath, flowPath, namespacePath, type FlowKey, newFlowPath } from "@/navigation/paths";
import { holdsSomewhere } from "@/shell/grants";
import { sectionsFor } from "@/shell/sections";
import { chooseTenant } from "@/shell/tenant-choice";
import { useViewer } from "@/shell/use-viewer";
import { toggleTheme } from "@/theme/theme";

const MOST_NAMESPACES = 5;

/** It leads to an address, or does something. */
export type Command = { label: string; detail?: string; icon: LucideIcon } & ({ href: string } | { run: () => void });

interface Commands {
  groups: [heading: string, commands: Command[]][];
  loading: boolean;
  error: unknown;
}

/** What the palette offers for a text. With "run" before a flow's name, it offers only to run flows. */
export function useCommands(text: string, runFlow: (flow: FlowKey) => void): Commands {
  const viewer = useViewer();
  const toRun = /^\s*run\s+(.*)/i.exec(text)?.[1];
  const search = (toRun ?? text).trim();
  const found = useQuery(PaletteFlowsDocument, { variables: { search }, fetchPolicy: "no-cache" });
  const isId = /^[0-9A-Za-z]{22}$/.test(search);
  const byId = useQuery(
    PaletteExecutionDocument,
    isId ? { variables: { id: search }, fetchPolicy: "no-cache" } : skipToken,
  );
  const namespaces = useQuery(NamespacesDocument).data?.namespaces ?? [];

  const words = search.toLowerCase().split(/\s+/);
  const matches = (name: string): boolean => words.every((word) => name.toLowerCase().includes(word));
  const matching = (commands: Command[]): Command[] => commands.filter(({ label }) => matches(label));
  // Until the answer comes, those of the last one that still fit keep the list from jumping.
  const flows =
    found.data?.flows.nodes ?? found.previousData?.flows.nodes.filter(({ flowId }) => matches(flowId)) ?? [];
  const runs = flows
    .filter(({ disabled, permissions }) => !disabled && permissions.includes("execution:start"))
    .map(({ namespace, flowId }) => ({
      label: `Run ${flowId}`,
      detail: namespace,
      icon: Play,
      run: () => runFlow({ namespace, flowId }),
    }));
  const executions = (isId && byId.data?.executions.nodes) || [];
  const actions: Command[] = [
    ...(holdsSomewhere(viewer, "flow:write") ? [{ label: "New flow", icon: Plus, href: newFlowPath() }] : []),
    { label: "Switch theme", detail: "Light or dark", icon: SunMoon, run: toggleTheme },
    ...viewer.tenants
      .filter(({ id }) => id !== viewer.tenant.id)
      .map(({ id, name }) => ({
        label: `Switch tenant to ${name}`,
        detail: id,
        icon: Building2,
        run: () => chooseTenant(id),
      })),
  ];
  const everything: Commands["groups"] = [
    [
      "Executions",
      executions.map(({ id, flowId }) => ({ label: id, detail: flowId, icon: Activity, href: executionPath(id) })),
    ],
    ["Go to", matching([...sectionsFor(viewer), { label: "Your account", icon: UserRound, href: "/account" }])],
    ["Actions", matching(actions)],
    [
      "Flows",
      flows.map((flow) => ({ label: flow.flowId, detail: flow.namespace, icon: Workflow, href: flowPath(flow) })),
    ],
    ["Run a flow", search ? runs : []],
    [
      "Namespaces",
      matching(namespaces.map(({ id }) => ({ label: id, icon: FolderTree, href: namespacePath(id) }))).slice(
        0,
        MOST_NAMESPACES,
      ),
    ],
  ];
  const groups: Commands["groups"] = toRun === undefined ? everything : [["Run a flow", runs]];
  return {
    groups: groups.filter(([, commands]) => commands.length > 0),
    loading: found.loading || byId.loading,
    error: found.error ?? byId.error,
  };
}
