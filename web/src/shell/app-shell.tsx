"use client";

import type { ApolloClient } from "@apollo/client";
import { ApolloProvider, useQuery } from "@apollo/client/react";
import { Suspense, useEffect, useState, type ReactElement, type ReactNode } from "react";
import { NoTenantPage } from "@/account/no-tenant-page";
import { InboxProvider } from "@/approvals/live-inbox";
import { goToSignIn } from "@/auth/return-address";
import { ViewerDocument } from "@/generated/graphql";
import { createApolloClient } from "@/graphql/client";
import { errorCode } from "@/graphql/errors";
import { QueryError } from "@/graphql/query-error";
import { ChangesProvider } from "@/live/changes";
import { HOME_PATH } from "@/navigation/paths";
import { LogoMark } from "@/theme/logo";
import { LinkedTenant } from "./linked-tenant";
import { Rail } from "./rail";
import { chosenTenant, forgetTenant, pinTenant } from "./tenant-choice";
import { ViewerContext } from "./use-viewer";

/** Surrounds the pages that need a sign-in. They render only in the browser, once the viewer is known. */
export function AppShell({ children }: { children: ReactNode }): ReactElement {
  const [client] = useState(createClient);
  return (
    <ApolloProvider client={client}>
      <SignedIn>{children}</SignedIn>
    </ApolloProvider>
  );
}

function createClient(): ApolloClient {
  const client = createApolloClient({
    tenant: chosenTenant,
    onUnauthenticated: goToSignIn,
    onRefused(operationName) {
      // The shell shows what comes of it, a failure too.
      if (operationName !== "Viewer") client.refetchQueries({ include: [ViewerDocument] }).catch(() => undefined);
    },
  });
  return client;
}

function SignedIn({ children }: { children: ReactNode }): ReactElement {
  const { data, previousData, error, refetch } = useQuery(ViewerDocument);
  const viewer = (data ?? previousData)?.viewer;
  const [code, tenant] = [errorCode(error), viewer?.tenant.id];
  // They have been removed from it, or the remembered tenant is that of whoever used this browser before.
  const lostTenant = (code === "NOT_FOUND" || code === "FORBIDDEN") && chosenTenant() !== undefined;

  useEffect(() => {
    if (!lostTenant) return tenant ? pinTenant(tenant) : undefined;
    forgetTenant();
    // A page that was open belongs to the lost tenant. One that was being opened may well be in another.
    if (tenant) location.assign(HOME_PATH);
    else location.reload();
  }, [lostTenant, tenant]);

  if (code === "NOT_FOUND" && !lostTenant && !viewer) return <NoTenantPage />;
  if (error && code !== "UNAUTHENTICATED" && !lostTenant && !viewer) {
    return (
      <main className="mx-auto max-w-xl px-4 py-24">
        <QueryError error={error} retry={refetch} />
      </main>
    );
  }
  if (!viewer || code === "NOT_FOUND") {
    return (
      <div role="status" aria-label="Loading Millrace" className="grid min-h-dvh place-items-center">
        <LogoMark className="size-10 animate-pulse text-muted" />
      </div>
    );
  }
  return (
    <div className="flex min-h-dvh flex-col lg:pl-56">
      <a href="#content" className="panel fixed top-2 left-2 z-50 px-3 py-2 not-focus:sr-only">
        Skip to content
      </a>
      <ViewerContext value={viewer}>
        <ChangesProvider>
          <InboxProvider>
            <Rail />
            <main id="content" className="mx-auto flex w-full max-w-400 flex-1 flex-col gap-5 p-4 sm:px-8 sm:py-7">
              <Suspense>
                <LinkedTenant>{children}</LinkedTenant>
              </Suspense>
            </main>
          </InboxProvider>
        </ChangesProvider>
      </ViewerContext>
    </div>
  );
}
