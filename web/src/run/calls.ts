import { nameInAddress } from "@/files/address";
import type { FormFieldFragment } from "@/generated/graphql";

type Field = Pick<FormFieldFragment, "id" | "type" | "itemType" | "enabled" | "required">;

/** What the run form would send. */
export interface Call {
  origin: string;
  tenant: string;
  namespace: string;
  flowId: string;
  fields: readonly Field[];
  inputs: Readonly<Record<string, string>>;
  labels: Readonly<Record<string, string>>;
  scheduledAt?: string;
}

/** A secret's text is not in it, so that no way of writing the call can show one. */
type Part = { id: string } & (
  { kind: "text"; text: string } | { kind: "secret"; variable: string } | { kind: "upload"; name: string }
);

const AUTHORIZATION = '--header "Authorization: Bearer ${MILLRACE_TOKEN:?}"';

export const START_MUTATION = `mutation Start($input: StartExecutionInput!) {
  startExecution(input: $input) {
    id
  }
}`;

/** For a POSIX shell, in which nothing between single quotes has a meaning. */
function quote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

function command(...lines: string[]): string {
  return `curl --fail-with-body ${lines.join(" \\\n  ")}`;
}

function partsOf({ fields, inputs }: Call): Part[] {
  const given = new Map(Object.entries(inputs));
  const variables = new Set<string>();
  return fields.flatMap(({ id, type, itemType, enabled, required }): Part[] => {
    const text = given.get(id);
    if (!enabled) return [];
    if (type === "SECRET" || itemType === "SECRET") {
      let variable = `INPUT_${id.toUpperCase().replace(/\W/g, "_")}`;
      while (variables.has(variable)) variable += "_";
      variables.add(variable);
      return text !== undefined || required ? [{ id, kind: "secret", variable }] : [];
    }
    if (text === undefined) return [];
    // The address of an upload is its sender's alone, and lasts for a day.
    const isUpload = type === "FILE" && /^kestra:\/\/\/.+\/_uploads\/[^/]+\/[^/]+$/.test(text);
    return [isUpload ? { id, kind: "upload", name: nameInAddress(text) } : { id, kind: "text", text }];
  });
}

function formOption(part: Part): string {
  // `--form` would take a leading @ or < for the name of a file to send.
  if (part.kind === "text") return `--form-string ${quote(`${part.id}=${part.text}`)}`;
  if (part.kind === "secret") return `--form-string ${quote(`${part.id}=`)}"\${${part.variable}:?}"`;
  return `--form ${quote(`${part.id}=@"./${part.name.replace(/["\\]/g, "\\$&")}"`)}`;
}

/** Undefined if a label's key has a colon, which the REST route takes for the start of its value. */
export function curlCall(call: Call): string | undefined {
  const labels = Object.entries(call.labels);
  if (labels.some(([key]) => key.includes(":"))) return undefined;
  const path = [call.tenant, "executions", call.namespace, call.flowId].map(encodeURIComponent).join("/");
  const query = new URLSearchParams(labels.map(([key, value]) => ["labels", `${key}:${value}`]));
  if (call.scheduledAt) query.set("scheduleDate", call.scheduledAt);
  const url = `${call.origin}/api/v1/${path}${query.size > 0 ? `?${query.toString()}` : ""}`;
  return command("--request POST", quote(url), AUTHORIZATION, ...partsOf(call).map(formOption));
}

/** GraphQL takes no files, so each is sent first, by one of `uploads`. */
export function graphqlCall(call: Call): { variables: string; uploads: string[] } {
  const { origin, tenant, namespace, flowId, labels, scheduledAt } = call;
  const parts = partsOf(call);
  const valueOf = (part: Part): string =>
    part.kind === "text" ? part.text : part.kind === "secret" ? "<secret>" : `<uri of the upload of ${part.name}>`;
  const inputs = Object.fromEntries(parts.map((part) => [part.id, valueOf(part)]));
  const input = { namespace, flowId, inputs, ...(Object.keys(labels).length > 0 && { labels }), scheduledAt };
  const upload = (name: string): string =>
    command(
      `--globoff --upload-file ${quote(`./${name}`)}`,
      quote(`${origin}/files/uploads?${new URLSearchParams({ tenant, namespace, name }).toString()}`),
      AUTHORIZATION,
    );
  return {
    variables: JSON.stringify({ input }, null, 2),
    uploads: parts.flatMap((part) => (part.kind === "upload" ? upload(part.name) : [])),
  };
}

/** A first call for a new token, which changes nothing. */
export function trialCall(origin: string): string {
  const body = JSON.stringify({ query: "{ flows { nodes { flowId } } }" });
  const json = `--header ${quote("Content-Type: application/json")}`;
  return command(quote(`${origin}/graphql`), AUTHORIZATION, json, `--data ${quote(body)}`);
}
