import type { ReactElement, ReactNode } from "react";
import { DirectoryDocument, type DirectoryQuery, type ListedBindingFragment, type Member } from "@/generated/graphql";
import { QueryError } from "@/graphql/query-error";
import { useLiveCachedQuery } from "@/live/use-live-cached-query";
import { Loading } from "@/ui/loading";

/** The tenant's members, groups, roles and bindings, as far as the viewer may see them. */
export type Directory = DirectoryQuery;

/** For every change of access, since any may alter what the page lists and what the viewer may do. */
export const REFRESH = { refetchQueries: "active", fetchPolicy: "no-cache" } as const;

export function WithDirectory({ children }: { children: (directory: Directory) => ReactNode }): ReactElement {
  const { data, error, refetch } = useLiveCachedQuery(DirectoryDocument, {});
  if (error) return <QueryError error={error} retry={refetch} />;
  return data ? <>{children(data)}</> : <Loading what="members and roles" />;
}

/** Their own, and their groups'. */
export function bindingsOf({ bindings }: Directory, { id, groupIds }: Member): ListedBindingFragment[] {
  return bindings.filter(({ member, groupId }) => member?.id === id || (groupId && groupIds.includes(groupId)));
}

/** Those that exist, and those that a binding names ahead of time. */
export function knownNamespaces({ namespaces, bindings }: Directory): string[] {
  const named = [...namespaces.map(({ id }) => id), ...bindings.flatMap(({ namespace }) => namespace ?? [])];
  return [...new Set(named)].sort();
}

/** A person's email, or a service account's name without the `service:TENANT/` before it. */
export function nameOf({ email }: Pick<Member, "email">): string {
  return email.replace(/^service:[^/]*\//, "");
}
