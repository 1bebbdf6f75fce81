import * as Menu from "@radix-ui/react-dropdown-menu";
import { Ellipsis } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import type { SectionGroup } from "./sections";

/** On a narrow screen, the sections that the bar has no room for. */
export function MoreSections({ groups }: { groups: SectionGroup[] }): ReactElement {
  return (
    <Menu.Root>
      <Menu.Trigger
        aria-label="More sections"
        className="ml-auto grid size-9 shrink-0 place-items-center rounded-control text-rail-muted -outline-offset-2 hover:text-rail-ink lg:hidden"
      >
        <Ellipsis className="size-4" />
      </Menu.Trigger>
      <Menu.Portal>
        <Menu.Content
          align="end"
          sideOffset={8}
          collisionPadding={12}
          className="panel z-50 max-h-(--radix-dropdown-menu-content-available-height) w-56 overflow-y-auto p-1.5 shadow-float"
        >
          {groups.map(({ heading, sections }) => (
            <Menu.Group key={heading}>
              <Menu.Label className="eyebrow px-2.5 pt-2 pb-1">{heading}</Menu.Label>
              {sections.map(({ href, label, icon: Icon }) => (
                <Menu.Item key={href} asChild>
                  <Link
                    href={href}
                    className="flex h-9 items-center gap-2.5 rounded-control px-2.5 outline-none data-highlighted:bg-ink/8"
                  >
                    <Icon className="size-4 text-muted" /> {label}
                  </Link>
                </Menu.Item>
              ))}
            </Menu.Group>
          ))}
        </Menu.Content>
      </Menu.Portal>
    </Menu.Root>
  );
}
