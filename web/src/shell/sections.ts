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

const readsFlows = (viewer: Viewer): boolean => holdsSomewhere(viewer, "flow:read");

export interface SectionGroup {
  /** The group without one is for every day: it comes first, and stays in sight on a phone. */
  readonly heading?: string;
  readonly sections: readonly Section[];
}

const GROUPS: readonly SectionGroup[] = [
  {
    sections: [
      { href: "/dashboard", label: "Dashboard", icon: LayoutDashboard },
      { href: "/flows", label: "Flows", icon: Workflow },
      { href: "/executions", label: "Executions", icon: Activity },
      { href: "/logs", label: "Logs", icon: TextSearch, shownTo: (viewer) => holdsSomewhere(viewer, "execution:read") },
      { href: "/triggers", label: "Triggers", icon: Zap, shownTo: readsFlows },
      { href: INBOX_PATH, label: "Inbox", icon: Inbox },
    ],
  },
  {
    heading: "Build",
    sections: [
      {
        href: "/namespaces",
        label: "Namespaces",
        icon: FolderTree,
        shownTo: (viewer) => NAMESPACE_PERMISSIONS.some((permission) => holdsSomewhere(viewer, permission)),
      },
      { href: "/dependencies", label: "Dependencies", icon: Waypoints, shownTo: readsFlows },
      { href: "/tests", label: "Tests", icon: FlaskConical, shownTo: readsFlows },
      { href: "/pools", label: "Pools", icon: Layers, shownTo: readsFlows },
      { href: "/catalogue", label: "Catalogue", icon: BookOpen, shownTo: readsFlows },
      { href: "/explorer", label: "API explorer", icon: Braces },
    ],
  },
  {
    heading: "Manage",
    sections: [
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
    ],
  },
];

export function sectionGroupsFor(viewer: Viewer): SectionGroup[] {
  return GROUPS.map(({ heading, sections }) => ({
    heading,
    sections: sections.filter(({ shownTo }) => shownTo?.(viewer) ?? true),
  })).filter(({ sections }) => sections.length > 0);
}

export function sectionsFor(viewer: Viewer): Section[] {
  return sectionGroupsFor(viewer).flatMap(({ sections }) => sections);
}
