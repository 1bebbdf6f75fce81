import type { Finding, Need, Written } from "../format.ts";

// plugins/python/millrace_airflow/sensitive.py has the same words, and looks at the source.
const NAME = /passw(or)?d|passphrase|(secret|token|authorization|(api|access|private|secret)[_-]?key)$/i;
const POINTER = /(id|name|file|path|url|uri|type|length)$/i;
/** A shorter value is found in any text by chance. */
const SHORTEST = 6;

export function isSensitive(name: string): boolean {
  return NAME.test(name) && !POINTER.test(name);
}

/** By variable, the values in the importer's environment that a DAG file may have read and should not pass on. */
function secretsIn(env: NodeJS.ProcessEnv): (readonly [string, string])[] {
  return Object.entries(env).flatMap(([name, value = ""]) => {
    const inAddress = /:\/\/[^\s/:@]*:([^\s/@]+)@/.exec(value)?.[1];
    const inJson = [...value.matchAll(/"([^"]+)"\s*:\s*"([^"]+)"/g)].filter(([, key = ""]) => isSensitive(key));
    const found = [isSensitive(name) ? value : "", inAddress ?? "", ...inJson.map(([, , text = ""]) => text)];
    return found.filter((text) => text.length >= SHORTEST).map((text) => [name, text] as const);
  });
}

/** What the report must say of the secrets that a flow holds or reads. */
export function secretNotes(document: Written, needs: readonly Need[], env: NodeJS.ProcessEnv): string[] {
  const written = JSON.stringify(document);
  const held = secretsIn(env).filter(([, value]) => written.includes(JSON.stringify(value).slice(1, -1)));
  const keys = needs.filter(({ kind, name }) => kind === "key" && isSensitive(name));
  return [
    ...held.map(([name]) => `it holds a secret from ${name} of your environment. Put secret('NAME') in its place`),
    ...keys.map(
      ({ name }) => `the Variable ${name} looks secret, but a key is not masked in logs. Move it to a Connection`,
    ),
  ];
}

/** An error's text may quote what the file has read. */
export function masked(findings: readonly Finding[], env: NodeJS.ProcessEnv): Finding[] {
  const secrets = secretsIn(env);
  return findings.map((finding) => ({
    ...finding,
    message: secrets.reduce((text, [, value]) => text.replaceAll(value, "******"), finding.message),
  }));
}
