import {
  type Deployment,
  type DeploymentResult,
  type Deployments,
  type Execution,
  itemId,
  type ItemKey,
  type ItemKind,
  type NamespaceScope,
  type PulledItem,
  readHeading,
  TaskFailure,
} from "@millrace/core";
import type { Author, Steps } from "@millrace/prisma";
import { type Actor, covers, effectOf, may, toGrant } from "../access/actor.ts";
import type { Permission } from "../access/permissions.ts";
import type { App } from "../app.ts";
import { flowDoer } from "../audit/change.ts";
import { failTask } from "../errors.ts";
import { readBlob } from "../files/blobs.ts";
import { refusalOfAuthors, refusalToReach } from "../namespaces/flow-reach.ts";
import { isNamespaceName } from "../namespaces/names.ts";
import { everyPage } from "../pages.ts";
import { deploy } from "./deploy.ts";
import { blobOf, pageItems } from "./pull.ts";

/** Deploys and pulls for a task, only where all of its flow's authors may. */
export class FlowDeployments implements Deployments {
  private readonly steps: Steps;

  constructor(
    private readonly app: App,
    private readonly execution: Execution,
    private readonly signal: AbortSignal,
  ) {
    this.steps = app.database.of(execution.tenant).steps;
  }

  async apply(scope: NamespaceScope, deployment: Omit<Deployment, "namespaces">): Promise<DeploymentResult> {
    const { app, steps, execution, signal } = this;
    const given = [...deployment.sources.map(({ source }) => readHeading(source)), ...deployment.files];
    const written = given.map(({ namespace = "" }) => namespace).filter(isNamespaceName);
    const stray = written.find((id) =>
      scope.includeChildNamespaces ? !covers(scope.namespace, id) : id !== scope.namespace,
    );
    if (stray) throw new TaskFailure(`can't deploy to ${stray} as part of ${scope.namespace}`);
    // Even in the flow's own namespace: what it saves will act in an author's name.
    const refusal = await refusalOfAuthors(steps, execution, "flow:write", scope.namespace);
    if (refusal) throw new TaskFailure(`can't deploy to ${scope.namespace}: ${refusal}`);
    const namespaces = [
      ...new Set([...(deployment.pruning ? await this.namespacesOf(scope) : [scope.namespace]), ...written]),
    ];
    await this.check("flow:write", namespaces);

    const own = itemId({ kind: "FLOW", namespace: execution.namespace, name: execution.flowId });
    const { pruning: asked } = deployment;
    const pruning = asked && { ...asked, keeps: (item: ItemKey) => itemId(item) === own || asked.keeps(item) };
    const deputy = { name: flowDoer(execution).email, executionId: execution.id, signal };
    return deploy(app, await this.author(), { ...deployment, namespaces, pruning }, deputy).catch(failTask);
  }

  async *read(scope: NamespaceScope, kind: ItemKind): AsyncGenerator<PulledItem> {
    const [{ app }, { tenant }] = [this, this.execution];
    const namespaces = await this.namespacesOf(scope);
    await this.check("flow:read", namespaces);
    for await (const items of everyPage((request) => pageItems(app, tenant, namespaces, [kind], request)))
      for (const item of items) {
        const [{ namespace, name }, source, blob] = [item, item.source ?? undefined, blobOf(item)];
        yield { kind, namespace, name, source, open: () => (blob ? readBlob(app, tenant, blob) : (source ?? "")) };
      }
  }

  private async namespacesOf({ namespace, includeChildNamespaces }: NamespaceScope): Promise<string[]> {
    return [namespace, ...(includeChildNamespaces ? await this.steps.namespaces.matching([`${namespace}.*`]) : [])];
  }

  private async check(permission: Permission, namespaces: readonly string[]): Promise<void> {
    for (const namespace of namespaces) {
      const refusal = await refusalToReach(this.steps, this.execution, permission, namespace);
      if (refusal)
        throw new TaskFailure(`can't ${permission === "flow:read" ? "read" : "deploy to"} ${namespace}: ${refusal}`);
    }
  }

  /** A saved flow has one author, and must not get more than any of those who had a hand in this task. */
  private async author(): Promise<Actor> {
    const authors = await this.steps.authors.of(this.execution);
    const least = authors.find((one) => authors.every((other) => holdsAllOf(other, one)));
    if (!least)
      throw new TaskFailure(
        `can't deploy: this flow, its templates and its settings were saved by ${[...new Set(authors.map(({ email }) => email))].join(" and ")}, ` +
          "who each have permissions that another lacks. Have one of them save all of those",
      );
    const { tenant } = this.execution;
    const person = {
      userId: "",
      email: least.email,
      operator: false,
      tenants: [tenant],
      door: "api",
      address: "",
    } as const;
    return { ...person, tenant, grants: least.grants.map(toGrant) };
  }
}

function holdsAllOf(holder: Author, other: Author): boolean {
  const grants = holder.grants.map(toGrant);
  return other.grants
    .map(toGrant)
    .every((grant) => effectOf(grant).every((permission) => may({ grants }, permission, grant.namespace)));
}
