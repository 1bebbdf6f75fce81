import Link from "next/link";
import type { ReactElement, ReactNode } from "react";

interface PageHeaderProps {
  title: string;
  /** The pages above this one, outermost first. */
  trail?: { label: string; href: string }[];
  badge?: ReactNode;
  description?: ReactNode;
  actions?: ReactNode;
}

export function PageHeader({ title, trail, badge, description, actions }: PageHeaderProps): ReactElement {
  return (
    <header>
      {trail && (
        <nav aria-label="Breadcrumb" className="mb-1 flex flex-wrap gap-x-2 text-[0.8125rem] text-muted">
          {trail.map(({ label, href }) => (
            <span
              key={href}
              className="wrap-anywhere after:ml-2 after:text-line-strong after:content-['/'] last:after:hidden"
            >
              <Link href={href} className="hover:text-ink hover:underline">
                {label}
              </Link>
            </span>
          ))}
        </nav>
      )}
      <div className="flex flex-wrap items-start justify-between gap-x-6 gap-y-3">
        <div className="min-w-0 flex-1 basis-48">
          <div className="flex flex-wrap items-center gap-x-3 gap-y-1">
            <h1 className="text-[1.625rem]/9 font-semibold tracking-tight wrap-anywhere">{title}</h1>
            {badge}
          </div>
          {description && <p className="mt-0.5 line-clamp-2 max-w-3xl wrap-anywhere text-muted">{description}</p>}
        </div>
        {actions && <div className="flex min-h-9 flex-wrap items-center gap-2">{actions}</div>}
      </div>
    </header>
  );
}
