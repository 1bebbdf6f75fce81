import { STATES } from "@millrace/core";
import { transformSync } from "esbuild";
import { buildSchema, Kind, parse as parseGraphql, validate } from "graphql";
import { parse as parseYaml } from "yaml";
import { hasPrograms } from "../../../plugins/test/needs.ts";
import { read } from "./pages.ts";
import { complaintsOf, problemsInCommands } from "./shell.ts";
import { catalog, problemsInYaml } from "./yaml.ts";

const schema = buildSchema(read("api/schema.graphql"));

/** A block may show several operations that have no names. Each is sent by itself. */
function graphql(source: string): string[] {
  const { definitions } = parseGraphql(source);
  return definitions.flatMap((one) => validate(schema, { kind: Kind.DOCUMENT, definitions: [one] }).map(String));
}

function shell(script: string): string[] {
  const bodies = [...script.matchAll(/-d '(\{"query".*\})'/g)].map(([, body]) => JSON.parse(body).query);
  return [...complaintsOf("bash", ["-n"], script), ...problemsInCommands(script), ...bodies.flatMap(graphql)];
}

function githubActions(source: string): string[] {
  const jobs = Object.values<{ steps: { run?: string }[] }>(parseYaml(source).jobs);
  return jobs.flatMap(({ steps }) => steps.flatMap(({ run }) => (run ? shell(run) : [])));
}

export const hasPython = hasPrograms("python3");

function python(source: string): string[] {
  if (!hasPython) return [];
  return complaintsOf("python3", ["-c", "import sys; compile(sys.stdin.read(), 'block', 'exec')"], source);
}

/** The programs in a flow: a Python task's script, a stage's function and input files. Templates are not Python yet. */
function pythonIn(value): string[] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => {
    const isPython = key === "fn" || key.endsWith(".py") || (key === "script" && value.type?.includes("python"));
    return isPython && typeof inner === "string" && !inner.includes("{{") ? [inner] : pythonIn(inner);
  });
}

function json(source: string): string[] {
  JSON.parse(source);
  return [];
}

const script = (loader: "js" | "ts") => (source: string) =>
  transformSync(source, { loader, format: "esm" }).warnings.map(({ text }) => text);

/** The diagram of states is the only one. Each line must join two real states. */
function mermaid(source: string): string[] {
  const state = `(\\[\\*\\]|${STATES.join("|")})`;
  return unlike(source, new RegExp(`^stateDiagram-v2$|^ +${state} --> ${state}(: .+)?$`));
}

function unlike(source: string, form: RegExp): string[] {
  return source.split("\n").flatMap((line) => (form.test(line) ? [] : [`can't read "${line}"`]));
}

const CHECKS: Record<string, (source: string, known: typeof catalog) => string[]> = {
  text: () => [],
  yaml: (source, known) => [...problemsInYaml(source, known), ...pythonIn(parseYaml(source)).flatMap(python)],
  "yaml github-actions": githubActions,
  graphql,
  json,
  sh: shell,
  bash: shell,
  js: script("js"),
  ts: script("ts"),
  python,
  ini: (source) => unlike(source, /^\[\w+\]$|^\w+=\S.*$/),
  mermaid,
};

export function problemsInBlock(language: string, source: string, known = catalog): string[] {
  if (!Object.hasOwn(CHECKS, language)) return [`no check covers "${language}". Add one, or mark output as "text"`];
  try {
    return CHECKS[language](source, known);
  } catch (error) {
    return [String(error)];
  }
}
