import type { Author, Authored, Steps } from "@millrace/prisma";
import { covers, may, toGrant } from "../access/actor.ts";
import type { Permission } from "../access/permissions.ts";

// What an execution may reach. Each function gives the reason for refusing, or undefined. Permissions and allow-lists
// are read at each use, so taking one away also stops executions that are under way.

/** A step that holds a lock must read on its own connection, so these checks use nothing else. */
type Sources = Pick<Steps, "authors" | "namespaces">;

/** For an execution to do, in one namespace, what a person would need this permission for. */
export async function refusalToReach(
  sources: Sources,
  execution: Authored,
  permission: Permission,
  namespace: string,
): Promise<string | undefined> {
  if (namespace !== execution.namespace) {
    const refusal = await refusalOfAuthors(sources, execution, permission, namespace);
    return refusal ?? refusalOfList(sources, execution.namespace, namespace);
  }
  // Saving in this namespace or above it took flow:write here, which implies the rest. A template from elsewhere did not.
  const isOutside = (home: string): boolean => !covers(home, namespace);
  if (!Object.keys(execution.templates ?? {}).some((address) => isOutside(address.split("/")[0] ?? "")))
    return undefined;
  const outsiders = (await sources.authors.of(execution)).filter((author) => isOutside(author.namespace));
  return firstLacking(outsiders, permission, namespace);
}

/** Every author must hold the permission there now. The empty namespace is the whole tenant. */
export async function refusalOfAuthors(
  sources: Sources,
  execution: Authored,
  permission: Permission,
  namespace: string,
): Promise<string | undefined> {
  return firstLacking(await sources.authors.of(execution), permission, namespace);
}

/** A test's subflow skips its waits and limits too, so the testers must be allowed to run tests where it is. */
export async function refusalOfTesters(
  sources: Sources,
  execution: Authored,
  namespace: string,
): Promise<string | undefined> {
  if (!execution.test || namespace === execution.namespace) return undefined;
  const testers = (await sources.authors.of(execution)).filter(({ kind }) => kind === "test");
  return firstLacking(testers, "flow:write", namespace);
}

/** The nearest list decides. It always admits the namespace that has it, and those below. */
export async function refusalOfList(sources: Sources, from: string, namespace: string): Promise<string | undefined> {
  const listing = (await sources.namespaces.lineage(namespace)).findLast(({ allowed }) => allowed);
  if (!listing?.allowed || [listing.id, ...listing.allowed].some((root) => covers(root, from))) return undefined;
  return `${namespace} is closed to flows of ${from}. Add ${from} to "allowedNamespaces" in the settings of ${listing.id}`;
}

function firstLacking(authors: readonly Author[], permission: Permission, namespace: string): string | undefined {
  const author = authors.find(({ grants }) => !may({ grants: grants.map(toGrant) }, permission, namespace));
  if (!author) return undefined;
  const isSettings = author.kind === "settings";
  const work = isSettings ? `the settings of ${author.namespace}` : `${author.kind} ${author.namespace}/${author.id}`;
  const place = namespace ? `in ${namespace}` : "for the whole tenant";
  if (author.kind === "test")
    return `${author.email}, who saved or ran this test, lacks the permission ${permission} ${place}. Grant it, or mock the task`;
  const remedy = isSettings ? "save those settings again" : `take the ${author.kind} over`;
  return `${author.email}, who saved ${work}, lacks the permission ${permission} ${place}. Grant it, or have someone who holds it ${remedy}`;
}
