import type { Written } from "../format.ts";
import { Arguments, constantOf } from "./arguments.ts";
import { type DagDraft, member } from "./dag-draft.ts";
import type { DataType, Json, Reference } from "./jinja/context.ts";
import { literalExpression, literalTemplate } from "./jinja/translate.ts";
import { isList, listed, type RecordedDag, type RecordedParam, type Value, type Values } from "./recording.ts";

const SCHEMA_TYPES: Readonly<Record<string, DataType>> = {
  string: "str",
  integer: "int",
  number: "float",
  boolean: "bool",
  array: "list",
  object: "dict",
};
export const INPUT_TYPES = {
  str: "STRING",
  int: "INT",
  float: "FLOAT",
  bool: "BOOL",
  list: "JSON",
  dict: "JSON",
  any: "JSON",
};

/** The DAG's params, and the two things that any run of a DAG can be given. */
export function inputsOf(draft: DagDraft): Written[] {
  return [
    ...draft.from.dag.params.map((param) => inputOf(draft, param)),
    { id: "conf", type: "JSON", required: false, description: "dag_run.conf. Its entries override params." },
    { id: "logical_date", type: "DATETIME", required: false, description: "For a run that is started by hand." },
  ];
}

/** As in Airflow, `conf` comes before a task's own params, and those before the DAG's. */
export function paramReference(dag: RecordedDag, name: string, own: Values = {}): Reference | undefined {
  const [conf, param] = [member("inputs.conf", name), dag.params.find((one) => one.name === name)];
  const value = Object.hasOwn(own, name) ? own[name] : undefined;
  if (value === undefined)
    return param ? { code: `(${conf} ?? ${member("inputs", param.id)})`, type: typeOf(param) } : conf;
  const constant = constantOf(value);
  return constant === undefined
    ? undefined
    : { code: `(${conf} ?? ${literalExpression(constant)})`, type: typeOfValue(value) };
}

function inputOf(draft: DagDraft, param: RecordedParam): Written {
  const [schema, type] = [new Arguments(param.schema), typeOf(param)];
  const given = param.default === undefined ? undefined : constantOf(param.default);
  const isOptional =
    listed(schema.take("type")).includes("null") || (param.default !== undefined && (given ?? "") === "");
  const values =
    type === "str" && isList(param.schema.enum) ? listed(schema.take("enum")).filter((one) => one !== null) : undefined;
  const isNumber = type === "int" || type === "float";
  const input = {
    id: param.id,
    type: values ? "SELECT" : INPUT_TYPES[type],
    displayName: schema.word("title"),
    description: schema.word("description_md") ?? param.description ?? undefined,
    values,
    min: isNumber ? schema.number("minimum") : undefined,
    max: isNumber ? schema.number("maximum") : undefined,
    defaults: given === undefined || given === null ? undefined : defaultOf(given, INPUT_TYPES[type]),
    required: isOptional ? false : undefined,
  };
  // These only shape Airflow's form.
  schema.take("section", "examples", "values_display");
  if (schema.left().length > 0)
    draft.say("NOTE", `the param ${param.name} is not checked for ${schema.left().join(", ")}`);
  if (param.default !== undefined && given === undefined)
    draft.say("NOTE", `the default of the param ${param.name} can't be written in a flow, so only Python tasks see it`);
  return input;
}

function defaultOf(value: Json, type: string): Json {
  const text = JSON.stringify(value);
  if (type === "JSON" && (typeof value === "string" || /\{[{%#]/.test(text))) return literalTemplate(text);
  return typeof value === "string" ? literalTemplate(value) : value;
}

function typeOf({ schema, default: value, isFloat }: RecordedParam): DataType {
  const named = listed(schema.type).filter((one) => one !== "null");
  const [first] = named;
  if (typeof first === "string") return named.length > 1 ? "any" : (SCHEMA_TYPES[first] ?? "any");
  return isFloat ? "float" : value === undefined || value === null ? "str" : typeOfValue(value);
}

function typeOfValue(value: Value): DataType {
  if (typeof value === "number") return Number.isInteger(value) ? "int" : "float";
  if (typeof value !== "object") return typeof value === "string" ? "str" : "bool";
  return isList(value) ? "list" : value?.$ === "dict" ? "dict" : value?.$ === "date" ? "str" : "any";
}
