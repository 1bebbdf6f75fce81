import {
  Activity,
  BookOpen,
  Braces,
  FlaskConical,
  FolderTree,
  Inbox,
  KeyRound,
  Layers,
  LayoutDashboard,
  MessagesSquare,
  ScrollText,
  Server,
  TextSearch,
  Users,
  Waypoints,
  Workflow,
  Zap,
  type LucideIcon,
} from "lucide-react";
import { INBOX_PATH, SLACK_PATH } from "@/navigation/paths";
import { holds, holdsSomewhere } from "./grants";
import type { Viewer } from "./use-viewer";

interface Section {
  readonly href: string;
  readonly label: string;
  readonly icon: LucideIcon;
  /** By default, everyone sees it. */
  readonly shownTo?: (viewer: Viewer) => boolean;
}

const NAMESPACE_PERMISSIONS = ["namespace:read", "kv:read", "secret:read"];

const SECTIONS: readonly Section[] = [
  { href: "/dashboard", label: "Dashboard", icon: LayoutDashboard },
  { href: "/flows", label: "Flows", icon: Workflow },
  { href: "/executions", label: "Executions", icon: Activity },
  { href: "/logs", label: "Logs", icon: TextSearch, shownTo: (viewer) => holdsSomewhere(viewer, "execution:read") },
  { href: "/triggers", label: "Triggers", icon: Zap, shownTo: (viewer) => holdsSomewhere(viewer, "flow:read") },
  {
    href: "/dependencies",
    label: "Dependencies",
    icon: Waypoints,
    shownTo: (viewer) => holdsSomewhere(viewer, "flow:read"),
  },
  { href: INBOX_PATH, label: "Inbox", icon: Inbox },
  {
    href: "/namespaces",
    label: "Namespaces",
    icon: FolderTree,
    shownTo: (viewer) => NAMESPACE_PERMISSIONS.some((permission) => holdsSomewhere(viewer, permission)),
  },
  { href: "/tests", label: "Tests", icon: FlaskConical, shownTo: (viewer) => holdsSomewhere(viewer, "flow:read") },
  { href: "/pools", label: "Pools", icon: Layers, shownTo: (viewer) => holdsSomewhere(viewer, "flow:read") },
  { href: "/catalogue", label: "Catalogue", icon: BookOpen, shownTo: (viewer) => holdsSomewhere(viewer, "flow:read") },
  { href: "/explorer", label: "API explorer", icon: Braces },
  { href: "/access", label: "Access", icon: Users, shownTo: (viewer) => holdsSomewhere(viewer, "access:read") },
  { href: "/tokens", label: "API tokens", icon: KeyRound },
  { href: SLACK_PATH, label: "Slack", icon: MessagesSquare, shownTo: (viewer) => holds(viewer, "slack:write") },
  {
    href: "/audit",
    label: "Audit log",
    icon: ScrollText,
    shownTo: (viewer) => viewer.user.operator || holds(viewer, "audit:read"),
  },
  { href: "/instance", label: "Instance", icon: Server, shownTo: (viewer) => viewer.user.operator },
];

export function sectionsFor(viewer: Viewer): Section[] {
  return SECTIONS.filter(({ shownTo }) => shownTo?.(viewer) ?? true);
}

/** Those that are named nowhere here are for every day: they come first, and stay in sight on a phone. */
const HEADINGS: Record<string, readonly string[]> = {
  Build: ["/namespaces", "/dependencies", "/tests", "/catalogue", "/templates", "/pools", "/explorer"],
  Manage: ["/access", "/tokens", SLACK_PATH, "/audit", "/instance"],
};

export interface SectionGroup {
  readonly heading: string | undefined;
  readonly sections: readonly Section[];
}

export function sectionGroupsFor(viewer: Viewer): SectionGroup[] {
  const headingOf = ({ href }: Section): string | undefined =>
    Object.keys(HEADINGS).find((heading) => HEADINGS[heading]?.includes(href));
  return [undefined, ...Object.keys(HEADINGS)]
    .map((heading) => ({ heading, sections: sectionsFor(viewer).filter((section) => headingOf(section) === heading) }))
    .filter(({ sections }) => sections.length > 0);
}
