import type { LucideIcon } from "lucide-react";
import Link from "next/link";
import type { ReactElement, ReactNode } from "react";

interface CardProps {
  title: string;
  action?: ReactNode;
  wide?: boolean;
  children: ReactNode;
}

export function Card({ title, action, wide, children }: CardProps): ReactElement {
  return (
    <section aria-label={title} className={`panel flex min-w-0 flex-col ${wide ? "md:col-span-2" : ""}`}>
      <div className="flex h-11 shrink-0 items-center justify-between gap-3 border-b px-4">
        <h2 className="font-semibold">{title}</h2>
        {action}
      </div>
      {children}
    </section>
  );
}

export function CardLink({ href, children }: { href: string; children: ReactNode }): ReactElement {
  return (
    <Link href={href} className="link text-[0.8125rem] whitespace-nowrap">
      {children}
    </Link>
  );
}

/** Stands in for a card's content. */
export function CardNote({ icon: Icon, children }: { icon: LucideIcon; children: ReactNode }): ReactElement {
  return (
    <div className="flex flex-1 flex-col items-center justify-center gap-2 px-6 py-9 text-center text-muted">
      <Icon className="size-5" />
      <p className="max-w-full wrap-anywhere first-letter:uppercase">{children}</p>
    </div>
  );
}

interface CardRowProps {
  href: string;
  title: string;
  /** Beside the title, and the first to be cut short. */
  place: string;
  figure: ReactNode;
  children: ReactNode;
}

/** An item of a card's list, all of which is one link. */
export function CardRow({ href, title, place, figure, children }: CardRowProps): ReactElement {
  return (
    <li className="relative px-4 py-2.5 last:rounded-b-panel hover:bg-sunken/60">
      <div className="flex items-baseline gap-2">
        <Link
          href={href}
          prefetch={false}
          title={`${title} in ${place}`}
          className="covering-link truncate font-medium"
        >
          {title}
        </Link>
        <span className="min-w-0 flex-1 truncate text-xs text-muted">{place}</span>
        <span className="text-xs whitespace-nowrap text-muted tabular-nums">{figure}</span>
      </div>
      <div className="mt-0.5 text-xs text-muted">{children}</div>
    </li>
  );
}
