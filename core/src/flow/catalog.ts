import type { TaskRunner } from "../plugin/runner.ts";
import type { TriggerType } from "../plugin/trigger.ts";
import { nearest } from "../suggest.ts";
import { currentType, homesOf, spellLike } from "./aliases.ts";
import { adviceOnMissing } from "./missing-plugins.ts";
import { lastWord } from "./names.ts";
import type { TaskType } from "./task.ts";

/** The task types and trigger types that flows may use. */
export class Catalog {
  private readonly tasksByName: ReadonlyMap<string, TaskType>;
  private readonly triggersByName: ReadonlyMap<string, TriggerType>;
  /** Those that a flow may name. */
  readonly types: readonly TaskType[];

  constructor(
    types: readonly TaskType[],
    readonly triggers: readonly TriggerType[] = [],
    /** Only to describe them: a script's own schema says which it takes. */
    readonly runners: readonly TaskRunner[] = [],
    /** From a type to the name of the plugin from outside that brings it. */
    private readonly plugins: ReadonlyMap<string, string> = new Map(),
  ) {
    this.types = types.filter(({ isPart }) => !isPart);
    this.tasksByName = byName(types);
    this.triggersByName = byName(triggers);
  }

  find(written: string): TaskType | undefined {
    return this.tasksByName.get(currentType(written));
  }

  findTrigger(written: string): TriggerType | undefined {
    return this.triggersByName.get(currentType(written));
  }

  /** Undefined for a type that ships with Millrace. */
  pluginOf(type: string): string | undefined {
    return this.plugins.get(type);
  }

  /** Sentences to append to the refusal of an unknown type, or nothing. */
  hintFor(written: string, among: "tasks" | "triggers" = "tasks"): string {
    const advice = adviceOnMissing(
      written,
      [...this.tasksByName.keys(), ...this.triggersByName.keys()].flatMap(homesOf),
    );
    if (advice) return ` ${advice}`;
    const meant = this.suggest(written, among);
    return meant ? ` Did you mean "${meant}"?` : "";
  }

  /** The type that was probably meant: one spelled almost alike, or else one with the same last word. */
  private suggest(written: string, among: "tasks" | "triggers"): string | undefined {
    const names = (among === "tasks" ? this.types : this.triggers).map(({ type }) => type);
    const word = nearest(lastWord(written), names.map(lastWord));
    const alike = names.filter((name) => lastWord(name) === word);
    const type = currentType(written);
    // A last word that is only alike, in a package that is not, is chance: "email.Email" is no "execution.Fail".
    const packageOf = (name: string): string | undefined => name.split(".").at(-2);
    const isChance = word?.toLowerCase() !== lastWord(written).toLowerCase() && type.includes(".");
    const match = nearest(type, alike) ?? alike.find((name) => !isChance || packageOf(name) === packageOf(type));
    return match && spellLike(written, match);
  }
}

function byName<Type extends { readonly type: string }>(types: readonly Type[]): Map<string, Type> {
  const named = new Map<string, Type>();
  for (const type of types) {
    if (named.has(type.type)) throw new Error(`two types are named ${type.type}`);
    named.set(type.type, type);
  }
  return named;
}
