import * as Menu from "@radix-ui/react-dropdown-menu";
import { Check, LogOut, UserRound } from "lucide-react";
import Link from "next/link";
import { useState, type ReactElement } from "react";
import { endSession } from "@/auth/session";
import { chooseTenant } from "./tenant-choice";
import { useViewer } from "./use-viewer";

const ITEM =
  "flex min-h-9 cursor-pointer items-center justify-between gap-3 rounded-control px-2.5 outline-none data-highlighted:bg-ink/8";

export function AccountMenu(): ReactElement {
  const { user, tenant, tenants } = useViewer();
  const [signOutFailed, setSignOutFailed] = useState(false);

  function signOut(event: Event): void {
    // The menu stays open, to say so if the sign-in could not be ended.
    event.preventDefault();
    endSession().catch(() => setSignOutFailed(true));
  }

  return (
    <Menu.Root>
      <Menu.Trigger className="flex min-w-0 flex-1 items-center gap-2 rounded-control p-1.5 text-left hover:bg-rail-ink/10">
        <span className="sr-only">Account:</span>
        <span
          aria-hidden
          className="grid size-7 shrink-0 place-items-center rounded-full bg-foam/20 text-xs font-semibold text-foam uppercase"
        >
          {user.email[0]}
        </span>
        <span className="min-w-0 text-xs max-sm:sr-only">
          <span className="block truncate font-medium">{user.email}</span>
          <span className="block truncate text-rail-muted">{tenant.name}</span>
        </span>
      </Menu.Trigger>
      <Menu.Portal>
        <Menu.Content
          align="start"
          sideOffset={8}
          collisionPadding={12}
          className="panel z-50 max-h-(--radix-dropdown-menu-content-available-height) w-60 overflow-y-auto p-1.5 shadow-float"
        >
          <Menu.Label className="truncate px-2.5 py-2 font-medium">{user.email}</Menu.Label>
          {tenants.length > 1 && (
            <Menu.RadioGroup value={tenant.id} onValueChange={chooseTenant} className="border-t pb-1.5">
              <Menu.Label className="eyebrow px-2.5 pt-3 pb-1">Tenant</Menu.Label>
              {tenants.map(({ id, name }) => (
                <Menu.RadioItem key={id} value={id} className={ITEM}>
                  <span className="truncate">{name}</span>
                  <Menu.ItemIndicator>
                    <Check className="size-4 text-accent" />
                  </Menu.ItemIndicator>
                </Menu.RadioItem>
              ))}
            </Menu.RadioGroup>
          )}
          <Menu.Separator className="mb-1.5 border-t" />
          <Menu.Item asChild className={ITEM}>
            <Link href="/account">
              Your account <UserRound className="size-4 text-muted" />
            </Link>
          </Menu.Item>
          <Menu.Item onSelect={signOut} className={ITEM}>
            Sign out <LogOut className="size-4 text-muted" />
          </Menu.Item>
          {signOutFailed && (
            <p role="alert" className="px-2.5 py-1.5 text-xs text-bad">
              The server can’t be reached, so you are still signed in.
            </p>
          )}
        </Menu.Content>
      </Menu.Portal>
    </Menu.Root>
  );
}
