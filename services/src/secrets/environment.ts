import type { Actor } from "../access/actor.ts";
import type { App } from "../app.ts";
import { badInput, ServiceError } from "../errors.ts";
import { setSecret } from "./secrets.ts";

const PREFIX = "SECRET_";
const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;

/**
 * For `millrace run` only: stores each variable `SECRET_NAME`, which holds Base64, as the secret `NAME` for flows of these
 * namespaces. Other programs have such variables too, so it leaves out those that don't fit, and returns why.
 */
export async function setSecretsFromEnvironment(
  app: App,
  actor: Actor,
  namespaces: readonly string[],
  environment: Readonly<Record<string, string | undefined>>,
): Promise<string[]> {
  const roots = new Set(namespaces.map((namespace) => namespace.replace(/\..*/, "")));
  const warnings: string[] = [];
  for (const [name, encoded = ""] of Object.entries(environment)) {
    if (!name.startsWith(PREFIX)) continue;
    try {
      const value = decode(encoded);
      for (const namespace of roots) await setSecret(app, actor, { namespace, key: name.slice(PREFIX.length), value });
    } catch (error) {
      if (!(error instanceof ServiceError)) throw error;
      warnings.push(`${name} is left out: ${error.message}`);
    }
  }
  return warnings;
}

function decode(encoded: string): string {
  const unwrapped = encoded.replace(/\s/g, "");
  const bytes = Buffer.from(unwrapped, "base64");
  const text = bytes.toString();
  if (BASE64.test(unwrapped) && Buffer.from(text).equals(bytes)) return text;
  badInput("it must be text in Base64, as `printf %s VALUE | base64` gives");
}
