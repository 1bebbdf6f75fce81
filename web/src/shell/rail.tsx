import Link from "next/link";
import { usePathname } from "next/navigation";
import type { ReactElement } from "react";
import { InboxAnnouncement, InboxBadge } from "@/approvals/inbox-badge";
import { useWaitingInTitle } from "@/approvals/use-waiting-in-title";
import { HOME_PATH, INBOX_PATH } from "@/navigation/paths";
import { PaletteButton } from "@/palette/palette-button";
import { Logo } from "@/theme/logo";
import { ThemeToggle } from "@/theme/theme-toggle";
import { AccountMenu } from "./account-menu";
import { MoreSections } from "./more-sections";
import { sectionGroupsFor } from "./sections";
import { useViewer } from "./use-viewer";

const LINK =
  "group relative flex h-9 shrink-0 items-center gap-2.5 rounded-control px-2.5 font-medium text-rail-muted -outline-offset-2 transition-colors hover:text-rail-ink aria-[current]:bg-rail-ink/10 aria-[current]:text-rail-ink sm:px-3 lg:h-8 lg:short:h-7";

/** A column on the left of a wide screen, and a bar across the top of a narrow one, where only the open section is named. */
export function Rail(): ReactElement {
  const groups = sectionGroupsFor(useViewer());
  const pathname = usePathname();
  useWaitingInTitle();
  return (
    <header className="flex flex-wrap items-center justify-between gap-y-2 bg-rail p-3 text-rail-ink **:outline-foam lg:fixed lg:inset-y-0 lg:left-0 lg:w-56 lg:flex-col lg:flex-nowrap lg:items-stretch dark:border-b lg:dark:border-r lg:dark:border-b-0">
      <Link href={HOME_PATH} className="rounded-control px-2 lg:my-3 lg:short:my-1">
        <Logo />
      </Link>
      <PaletteButton />
      <nav aria-label="Main" className="flex w-full overflow-auto max-lg:order-last lg:flex-1 lg:flex-col">
        {groups.map(({ heading, sections }) => (
          <div key={heading ?? ""} className="flex shrink-0 lg:flex-col lg:gap-0.5 lg:short:gap-0">
            {heading && <p className="eyebrow px-3 pt-4 pb-1 text-rail-muted max-lg:hidden short:pt-2.5">{heading}</p>}
            {sections.map(({ href, label, icon: Icon }) => (
              <Link
                key={href}
                href={href}
                title={label}
                aria-current={pathname.startsWith(href) ? "page" : undefined}
                className={`${LINK} ${heading ? "max-lg:not-aria-[current]:hidden" : ""}`}
              >
                <Icon className="size-4 group-aria-[current]:text-foam" />
                <span className={heading ? "max-sm:sr-only" : "max-md:not-group-aria-[current]:sr-only"}>{label}</span>
                {href === INBOX_PATH && <InboxBadge />}
              </Link>
            ))}
          </div>
        ))}
        <MoreSections groups={groups.filter(({ heading }) => heading)} />
      </nav>
      <InboxAnnouncement />
      <div className="flex items-center gap-1 border-rail-ink/10 lg:border-t lg:pt-3">
        <AccountMenu />
        <ThemeToggle className="text-rail-muted hover:bg-rail-ink/10 hover:text-rail-ink" />
      </div>
    </header>
  );
}
