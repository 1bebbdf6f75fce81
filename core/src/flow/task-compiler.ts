import { GRAPH } from "../engine/graphs/plan.ts";
import { didYouMean } from "../suggest.ts";
import { headOf, type MapNode, spanAt, textAt, type YamlNode } from "../yaml/tree.ts";
import type { Catalog } from "./catalog.ts";
import { expandForEachItem, expandLoop, expandTemplate, FOR_EACH_ITEM, isGenerated } from "./expansions.ts";
import type { Findings } from "./findings.ts";
import { type Address, formatAddress } from "./flow.ts";
import { loggingToFile } from "./log-to-file.ts";
import { checkGuest, hostSettings } from "./hosts.ts";
import type { PluginDefaults } from "./plugin-defaults.ts";
import type { References } from "./references.ts";
import { replicaLoops } from "./replica-loops.ts";
import { check, checkNow, constantsOf } from "./schema/deferred.ts";
import { Place, quote, type TaskOrder } from "./schema/place.ts";
import { readObject } from "./schema/read.ts";
import { shapeOf } from "./schema/shape.ts";
import { obstacleTo, standInTask } from "./stand-ins.ts";
import { type Loop, type Task, TaskList, taskSettings, type TaskType } from "./task.ts";

const SETTING_NAMES = [...Object.keys(taskSettings.shape), "when"];
const HOOKS: readonly PropertyKey[] = ["onRetry", "onFailure", "onSlaMiss"];

/** What a task takes from the one that holds it. */
interface Holder {
  readonly id: string;
  readonly loops: readonly Loop[];
  /** For a Graph: the further loops of each node. */
  readonly replicas?: ReadonlyMap<string, readonly Loop[]>;
  readonly inHook?: boolean;
  readonly hostId?: string;
  /** The task that was expanded into these, which is the one that its author knows. */
  readonly partOf?: string;
}

export interface Surroundings {
  readonly flow: Address;
  readonly catalog: Catalog;
  readonly isSaved?: boolean;
  readonly defaults: PluginDefaults;
  readonly references: References;
  readonly findings: Findings;
  readonly template: (address: Address) => YamlNode | undefined;
}

/** Compiles the tasks of one flow, and gathers what is wrong with them. */
export class TaskCompiler {
  readonly tasks = new Map<string, Task>();
  /** Invalid tasks have ids too, and a template that names one is not wrong as well. */
  readonly ids = new Set<string>();
  readonly calls: Address[] = [];
  readonly templates: Address[] = [];

  constructor(private readonly around: Surroundings) {}

  /** A place from which templates and tasks can be read. */
  place(subject: string, holder: Holder, reads = new Set<string>()): Place {
    return new Place({
      subject,
      report: this.around.findings.report,
      charge: this.around.findings.charge,
      compile: (node, place) => this.around.references.compile(node, place, reads),
      readTasks: (node, order, place) => this.list(node, order, place, holder),
    });
  }

  private list(node: YamlNode, order: TaskOrder, place: Place, holder: Holder): TaskList | undefined {
    const items = order === "task" ? [node] : node.kind === "list" ? node.items : undefined;
    if (!items) {
      place.refuse('must be a list of tasks, each starting with "- id:"', headOf(node));
      return undefined;
    }
    if (items.length === 0 && place.path.at(-1) === "tasks") place.refuse("must have at least one task", node.span);
    const isHook = HOOKS.includes(place.path[0] ?? "");
    const enabled = items
      .flatMap((item, index) => {
        const inHook = holder.inHook === true || isHook;
        const replicas = holder.replicas?.get(textAt(item, "id") ?? "");
        const loops = replicas?.length ? [...holder.loops, ...replicas] : holder.loops;
        const around = { ...holder, inHook, loops, replicas: undefined };
        const task = this.task(item, order === "task" ? place : place.at(index), around);
        return task
          ? { ...task, site: { path: place.path, order, span: item.span, generated: isGenerated(item) } }
          : [];
      })
      .filter((task) => !task.disabled);
    const tasks = enabled.map((task, index) => ({
      ...task,
      isHook,
      nextId: order === "sequence" ? enabled[index + 1]?.id : undefined,
    }));
    for (const task of tasks) this.tasks.set(task.id, task);
    return new TaskList(
      tasks,
      items.flatMap((item) => textAt(item, "id") ?? []),
    );
  }

  private task(written: YamlNode, outer: Place, holder: Holder): Task | undefined {
    if (written.kind !== "map") {
      outer.refuse('must be a task, with an "id" and a "type"', written.span);
      return undefined;
    }
    const id = textAt(written, "id") ?? "";
    const name = holder.partOf ?? id;
    const [subject, reads] = [name ? `task ${quote(name)}` : "task", new Set<string>()];
    const place = this.place(subject, { ...holder, id }, reads);
    if (id && this.ids.has(id)) {
      const which = name === id ? "this id" : `the id ${quote(id)}, which this one needs`;
      place.say(`another task already has ${which}`, spanAt(written, ["id"]));
      // A template that uses itself would otherwise be expanded for ever.
      if (this.around.catalog.find(textAt(written, "type") ?? "")?.type === "core.flow.Template") return undefined;
    }
    this.ids.add(id);

    const standIn = this.around.isSaved ? this.standIn(written, place) : undefined;
    const definition = standIn ?? this.definition(written, place);
    const earlierCalls = this.calls.length;
    const node = definition ? this.rewrite(written, definition, place) : written;
    const calls = this.calls[earlierCalls];
    const shared = { ...node, entries: new Map([...node.entries].filter(([key]) => SETTING_NAMES.includes(key))) };
    const settings = checkNow(readObject(shared, shapeOf(taskSettings), place), taskSettings, node, place);
    if (!definition) return undefined;

    const control = definition.kind === "control" ? definition : undefined;
    const loops = control?.loops ? [...holder.loops, { id, scoped: control.loops === "scoped" }] : holder.loops;
    const hosts = definition.kind === "worker" && definition.hosts === true;
    const [hostId, partOf] = [hosts ? id : holder.hostId, control?.expanded ? id : holder.partOf];
    const replicas = definition.type === GRAPH ? replicaLoops(node, place) : undefined;
    const inner = this.place(subject, { ...holder, id, loops, replicas, hostId, partOf }, reads).with({
      rendersText: true,
    });
    const known = this.around.findings.errorCount;
    const schema = control?.expanded ?? definition.properties;
    const others = control?.expanded ? [...SETTING_NAMES, ...Object.keys(control.properties.shape)] : SETTING_NAMES;
    const own = readObject(standIn ? shared : node, { ...shapeOf(schema), title: definition.type }, inner, others);
    const properties = check(own, schema, node, inner);
    const constants = control || hosts ? constantsOf(own, schema) : {};
    const problem = this.around.findings.errorCount === known ? control?.check?.(constants) : undefined;
    if (problem) place.say(problem, headOf(node));
    if (!settings) return undefined;
    if (definition.type === "core.execution.Exit" && holder.inHook)
      place.say("a hook can't change the outcome, so it can't hold an Exit", headOf(node));
    if (definition.kind !== "worker" && settings.taskCache)
      place.say('"taskCache" has no effect on a task that needs no worker', spanAt(node, ["taskCache"]), "WARNING");
    const placed = settings.logToFile ? loggingToFile(definition) : definition;
    if (!placed && written.entries.has("logToFile"))
      place.say('"logToFile" has no effect on a task that steers the flow', spanAt(node, ["logToFile"]), "WARNING");
    if (settings.onSlaMiss && settings.sla === undefined)
      place.say('"onSlaMiss" needs an "sla"', spanAt(node, ["onSlaMiss"]));
    if (holder.hostId !== undefined) checkGuest(definition, settings, written, place);
    return {
      ...{
        ...settings,
        definition: placed ?? definition,
        properties,
        parentId: holder.id,
        loops: holder.loops,
        reads: [...reads],
      },
      allowFailure: settings.allowFailure || control?.allowsFailure === true,
      constants,
      calls,
      hostId: holder.hostId,
      ...(hosts && hostSettings(settings, [...this.tasks.values()], node, place)),
    };
  }

  private standIn(written: MapNode, place: Place): TaskType | undefined {
    const { catalog } = this.around;
    const type = textAt(written, "type") ?? "";
    const definition = catalog.find(type);
    if (!definition) return standInTask(type);
    if (definition.kind !== "worker" || definition.hosts) return undefined;
    const obstacle = obstacleTo(this.rewrite(written, definition, place), definition, catalog, place, SETTING_NAMES);
    return obstacle === undefined ? undefined : standInTask(type, obstacle);
  }

  private definition(node: MapNode, place: Place): TaskType | undefined {
    const type = textAt(node, "type");
    if (type === undefined) {
      const [typo] = [...node.entries].filter(([key]) => key !== "type" && didYouMean(key, ["type"]));
      if (typo) place.say(`unknown property ${quote(typo[0])}. Did you mean "type"?`, typo[1].keySpan);
      return undefined;
    }
    const definition = this.around.catalog.find(type);
    if (definition && (!definition.isPart || isGenerated(node))) return definition;
    place.say(`unknown type ${quote(type)}.${this.around.catalog.hintFor(type)}`, spanAt(node, ["type"]));
    return undefined;
  }

  /** Lays in the defaults, expands what stands for other tasks, and notes the flows and templates that it names. */
  private rewrite(written: MapNode, definition: TaskType, place: Place): MapNode {
    const { defaults, flow } = this.around;
    const names = Object.keys(definition.properties.shape);
    // The defaults were laid into the task that it is a part of.
    if (definition.isPart) return written;
    const node = defaults.applyToTask(written, [...SETTING_NAMES, ...names]);
    const named = (idKey: string): Address | undefined => {
      const resolve = (key: string): string | undefined => {
        return textAt(node, key)?.replace(
          /\{\{\s*flow\.(namespace|id)\s*\}\}/g,
          (_, field: keyof Address) => flow[field],
        );
      };
      const [namespace, id] = [resolve("namespace"), resolve(idKey)];
      return namespace && id && !`${namespace}${id}`.includes("{") ? { namespace, id } : undefined;
    };
    if (definition.type === "core.flow.Loop") return expandLoop(node);
    if (definition.type === "core.flow.Template") {
      const address = named("templateId");
      if (address) this.templates.push(address);
      return expandTemplate(node, address && this.around.template(address));
    }
    const isBatched = definition.type === FOR_EACH_ITEM.whole;
    const callee = definition.type === "core.flow.Subflow" || isBatched ? named("flowId") : undefined;
    if (callee) this.calls.push(callee);
    if (callee && formatAddress(callee) === formatAddress(flow))
      place.say(`flow ${quote(flow.id)} can't call itself`, spanAt(node, ["flowId"]));
    if (isBatched && node.entries.has("tasks"))
      place.say('it runs a subflow for each batch, and has no "tasks" of its own', spanAt(node, ["tasks"]));
    return isBatched ? expandForEachItem(node, names) : node;
  }
}
