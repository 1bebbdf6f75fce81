import { type Call, lookUp } from "../../python/call.ts";
import { strftimePattern } from "../../python/date-patterns.ts";
import { CALENDAR_UNITS, DATE_FORMS, formatted, instant, integersOf, parsed, timedelta } from "../../python/dates.ts";
import { refuse, Untranslatable } from "../../python/syntax/tree.ts";
import {
  atom,
  called,
  dataOf,
  fallback,
  filtered,
  LEVEL,
  listOf,
  literal,
  object,
  referenced,
  type Term,
  textOf,
} from "../../python/term.ts";
import { joined } from "../../python/text.ts";
import type { Reference, TemplateContext } from "./context.ts";

/** Airflow would have no such name either, which `default` and `is defined` allow for. */
export class Undefined extends Untranslatable {}

const OBJECTS = ["dag", "task", "ti", "dag_run", "params", "var", "conn", "macros"];
const TIMEDELTA_UNITS = ["days", "seconds", "microseconds", "milliseconds", "minutes", "hours", "weeks"];

function dateNamed(name: string, { dates }: TemplateContext): Term | undefined {
  const neighbour = (code?: string): string => code ?? refuse(`${name} needs a cron or an interval as the schedule`);
  if (name === "logical_date" || name === "execution_date") return instant(dates.logicalDate);
  if (name === "data_interval_start") return instant(dates.intervalStart);
  if (name === "data_interval_end") return instant(dates.intervalEnd);
  if (name === "prev_execution_date") return instant(neighbour(dates.previous));
  return name === "next_execution_date" ? instant(neighbour(dates.next)) : undefined;
}

export function airflowName(name: string, context: TemplateContext): Term | undefined {
  if (context.named) return context.named(name);
  const macro = lookUp(context.macros ?? {}, name);
  const logical = instant(context.dates.logicalDate);
  if (OBJECTS.includes(name) || name === "task_instance") return object(name.replace("task_instance", "ti"));
  if (name === "run_id") return referenced({ code: context.dates.runId, type: "str" });
  if (name === "test_mode") return literal(false);
  if (name === "task_instance_key_str")
    return joined([literal(`${context.dagId}__${context.taskId}__`), formatted(logical, "yyyyMMdd")], context);
  const [, which, form = name] = /^(prev|next|yesterday|tomorrow)_(ds|ds_nodash)$/.exec(name) ?? [];
  const print = lookUp(DATE_FORMS, form);
  if (!print) return dateNamed(name, context) ?? (macro === undefined ? undefined : literal(macro));
  if (which === "yesterday" || which === "tomorrow")
    return print({ ...filtered(logical, "dateAdd", "datetime", literal(which === "tomorrow" ? 1 : -1), "DAYS") });
  return print((which && dateNamed(`${which}_execution_date`, context)) || logical);
}

export function airflowMember(path: readonly string[], name: string, context: TemplateContext): Term {
  const [root, second] = path;
  const whole = [...path, name].join(".");
  const given = (reference: Reference | undefined): Term =>
    referenced(reference ?? refuse(`${whole} has no counterpart`));
  if (root === "params") {
    const reference = context.param(name);
    if (reference === undefined) throw new Undefined(`there is no param "${name}"`);
    return referenced(reference);
  }
  if (root === "dag_run" && second === "conf") return { ...given(context.conf(name)), optional: true };
  if (root === "var" && second) return variable(second, literal(name), undefined, context);
  if (root === "conn" && second) return given(context.connection(second, name));
  if (root === "var" || root === "conn" || root === "macros" || whole === "dag_run.conf") return object(...path, name);
  if (!OBJECTS.includes(root ?? "")) refuse(`${root} has no counterpart`);
  if (name === "dag_id") return literal(context.dagId);
  if (/^(task|ti)\.task_id$/.test(whole)) return literal(context.taskId);
  if (/^(task|dag)\.owner$/.test(whole) && context.owner !== undefined) return literal(context.owner);
  if (whole === "ti.try_number") return { code: "taskrun.attemptsCount + 1", level: LEVEL.sum, type: "int" };
  if (whole === "ti.map_index") return context.mapIndex ? given({ code: context.mapIndex, type: "int" }) : literal(-1);
  if (whole === "dag_run.start_date") return { ...instant("execution.startDate"), precise: true };
  if (whole === "ti.start_date") return { ...instant("taskrun.startDate"), precise: true };
  if (whole === "ti.task" || whole === "task.dag") return object(name);
  const isOfRun = /^(ti|dag_run)\.(run_id|logical_date|execution_date|data_interval_(start|end))$/.test(whole);
  return (isOfRun ? airflowName(name, context) : undefined) ?? refuse(`${whole} has no counterpart`);
}

/** `dag_run.conf` as a value. Airflow's other objects are none. */
export function asValue(term: Term, context: TemplateContext): Term {
  if (term.path?.join(".") !== "dag_run.conf") return term;
  const conf = referenced(context.conf() ?? refuse("dag_run.conf has a counterpart only key by key"));
  return { ...fallback(conf, "??", literal({})), type: "dict" };
}

/** A Variable is text, also when it holds JSON. */
function variable(form: string, name: Term, otherwise: Term | undefined, context: TemplateContext): Term {
  if (form !== "value" && form !== "json") refuse(`var.${form} has no counterpart`);
  const spelled = (text: string): string | undefined => (context.variable ? context.variable(text) : text);
  const key = literal(spelled(textOf(name, "a Variable's name")) ?? refuse("this Variable has no key"));
  const text = atom(`kv(${dataOf(key)}${otherwise ? ", errorOnMissing=false" : ""})`, "str");
  const value = form === "json" ? called("fromJson", "any", text) : text;
  return otherwise ? fallback(value, "??", otherwise) : value;
}

function xcomPull(call: Call<TemplateContext>): Term {
  const { context } = call;
  const [tasks, dag, key = literal("return_value"), otherwise = literal(null)] = call.take(
    "task_ids",
    "dag_id",
    "key",
    "default",
  );
  if (call.positional.length > 3 || (dag && dag.constant !== null && dag.constant !== context.dagId))
    refuse("only this run's XComs can be pulled");
  const pull = (task: Term | undefined): Term => {
    const [id, name] = [textOf(task, "task_ids"), textOf(key, "an XCom's key")];
    return fallback(
      referenced(context.xcom(id, name) ?? refuse(`the XCom "${name}" of "${id}" has no counterpart`)),
      "??",
      otherwise,
    );
  };
  const ids = tasks?.constant;
  return Array.isArray(ids) ? listOf((ids as string[]).map((id) => pull(literal(id)))) : pull(tasks);
}

function variableGet(form: string): (call: Call<TemplateContext>) => Term {
  return (call) => {
    const [key, otherwise] = call.take("key", "default");
    return variable(form, call.need(key), otherwise, call.context);
  };
}

function now(call: Call<TemplateContext>): Term {
  call.take();
  return { ...atom("now()", "datetime"), precise: true };
}

const CALLS: Readonly<Record<string, (call: Call<TemplateContext>) => Term>> = {
  "ti.xcom_pull": xcomPull,
  "var.value.get": variableGet("value"),
  "var.json.get": variableGet("json"),
  "conn.get": (call) => object("conn", textOf(call.only("conn_id"), "a connection's id")),
  "dag_run.conf.get"(call) {
    const [key, otherwise = literal(null)] = call.take("key", "default");
    return fallback(airflowMember(["dag_run", "conf"], textOf(key, "a key"), call.context), "??", otherwise);
  },
  "params.get"(call) {
    const [key, otherwise = literal(null)] = call.take("key", "default");
    const reference = call.context.param(textOf(key, "a key"));
    return reference === undefined ? otherwise : referenced(reference);
  },
  "macros.ds_add"(call) {
    const [day, days] = call.take("ds", "days");
    dataOf(call.need(day));
    return filtered(call.need(day), "dateAdd", "str", call.need(days), "DAYS", "yyyy-MM-dd");
  },
  "macros.ds_format"(call) {
    const [day, from, to] = call.take("ds", "input_format", "output_format");
    return formatted(
      parsed(call.need(day), textOf(from, "a date format")),
      strftimePattern(textOf(to, "a date format")),
    );
  },
  "macros.timedelta": (call) => timedelta(call, TIMEDELTA_UNITS),
  "macros.dateutil.relativedelta.relativedelta": (call) => timedelta(call, CALENDAR_UNITS),
  "macros.datetime"(call) {
    const fields = integersOf(call.take("year", "month", "day", "hour", "minute", "second"));
    const [year, month, day, hour, minute, second] = fields.map((field = 0n) => String(field).padStart(2, "0"));
    const text = `${year}-${month}-${day}T${hour}:${minute}:${second}`;
    return Number.isNaN(Date.parse(text)) ? refuse(`${text} is not a date`) : atom(`'${text}'`, "datetime");
  },
  "macros.datetime.now": now,
  "macros.datetime.utcnow": now,
  "macros.datetime.today": now,
  "macros.datetime.strptime"(call) {
    const [text, format] = call.take("date_string", "format");
    return parsed(call.need(text), textOf(format, "a date format"));
  },
  "macros.uuid.uuid4": () => atom("uuid()", "str"),
  "macros.random": () => atom("(randomInt(0, 1000000000) / 1000000000.0)", "float"),
  "macros.json.loads": (call) => called("fromJson", "any", call.only("s")),
  "macros.json.dumps": (call) => filtered(atom(dataOf(call.only("obj"), LEVEL.atom), "any"), "pythonJson", "str"),
};

export function airflowCall(path: readonly string[], call: Call<TemplateContext>): Term | undefined {
  return lookUp(CALLS, [...path, call.name].join("."))?.(call);
}
