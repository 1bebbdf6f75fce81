import { describeLimit, exceedsBytes, namespaceLineage } from "@millrace/core";
import type { SecretSummary } from "@millrace/prisma";
import { type Actor, authorize } from "../access/actor.ts";
import type { App } from "../app.ts";
import { change } from "../audit/change.ts";
import { badInput, overLimit } from "../errors.ts";
import { checkNamespaceName, SECRET_KEY } from "../namespaces/names.ts";
import { type Page, type PageRequest, readPage } from "../pages.ts";

// No use case gives a secret's value back. Only a flow gets it, through `revealSecret`.

const MAX_DESCRIPTION = 2000;

export interface SecretRequest {
  readonly namespace: string;
  readonly key: string;
  readonly value: string;
  /** By default, the one that it had. */
  readonly description?: string;
}

export async function setSecret(app: App, actor: Actor, request: SecretRequest): Promise<SecretSummary> {
  const { namespace, key, value, description = null } = request;
  authorize(actor, "secret:write", namespace);
  checkNamespaceName(namespace);
  // The key is not quoted, because a value may have been pasted in its place.
  if (!SECRET_KEY.test(key))
    badInput(
      "a secret's key must be up to 255 letters, digits, dots, dashes and underscores, and not start with a dot or dash",
    );
  if (value.trim() === "") badInput("a secret can't be blank");
  if (description && description.length > MAX_DESCRIPTION)
    badInput(`a description has at most ${MAX_DESCRIPTION} characters`);
  const { limits } = app.settings;
  if (exceedsBytes(value, limits.secretBytes))
    overLimit(`the secret is too large: ${describeLimit(limits, "secretBytes")}`);
  await app.quotas.checkStorage(actor.tenant, "save");
  return change(app, actor, async ({ namespaces, secrets }, record) => {
    await namespaces.ensure(namespace);
    record("secret.set", `${namespace}/${key}`);
    return secrets.set({ namespace, key, description, updatedAt: new Date(app.now()), updatedBy: actor.email }, value);
  });
}

/** With `inherited`, those that it gets from above are listed too. */
export async function listSecrets(
  app: App,
  actor: Actor,
  namespace: string,
  request: PageRequest & { readonly inherited?: boolean | null },
): Promise<Page<SecretSummary>> {
  authorize(actor, "secret:read", namespace);
  checkNamespaceName(namespace);
  const { secrets } = app.database.of(actor.tenant);
  const namespaces = request.inherited ? namespaceLineage(namespace) : [namespace];
  return readPage(
    request,
    (limit) => secrets.list(namespaces, limit, request.after ?? ""),
    ({ key }) => key,
  );
}

export async function deleteSecret(app: App, actor: Actor, namespace: string, key: string): Promise<boolean> {
  authorize(actor, "secret:write", namespace);
  return change(app, actor, async ({ secrets }, record) => {
    const wasThere = await secrets.delete(namespace, key);
    if (wasThere) record("secret.delete", `${namespace}/${key}`);
    return wasThere;
  });
}
