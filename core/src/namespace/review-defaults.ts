import { currentType, homesOf, PLUGIN_PREFIX } from "../flow/aliases.ts";
import type { Catalog } from "../flow/catalog.ts";
import { Findings } from "../flow/findings.ts";
import { PluginDefaults } from "../flow/plugin-defaults.ts";
import { References } from "../flow/references.ts";
import { quote } from "../flow/schema/place.ts";
import { TaskCompiler } from "../flow/task-compiler.ts";
import type { Limits } from "../limits.ts";
import { dataToNode, type Problem, type Span, spanAt, textAt, type YamlNode } from "../yaml/tree.ts";

/** Where the task that a default is tried on seems to be written. What is wrong there is left for real tasks to mend. */
const NOWHERE: Span = [0, 0];

/** A bad default would stop every flow that it applies to, so each is tried on a bare task of its type. */
export function reviewDefaults(
  list: YamlNode | undefined,
  source: string,
  catalog: Catalog,
  limits: Limits,
): Problem[] {
  return (list?.kind === "list" ? list.items : []).flatMap((item): Problem[] => {
    const type = textAt(item, "type") ?? "";
    const meant = catalog.find(type)
      ? [type]
      : catalog.types
          .map((known) => known.type)
          .filter((known) => homesOf(known).some((name) => name.startsWith(currentType(type))));
    if (meant.length === 0) return unknownType(type, catalog, spanAt(item, ["type"]));
    // A default for many types is wrong only where it fits none of them.
    const [first = [], ...rest] = meant.map((one) => tryOn(one, item));
    return first
      .filter(({ span }) => rest.every((problems) => problems.some((other) => other.span[0] === span[0])))
      .map((problem) => ({ ...problem, message: problem.message.replace(/^task:/, `the default for ${type}:`) }));
  });

  function tryOn(type: string, item: YamlNode): Problem[] {
    const findings = new Findings(limits);
    const place = new TaskCompiler({
      flow: { namespace: "", id: "" },
      catalog,
      findings,
      defaults: new PluginDefaults([{ kind: "list", span: item.span, items: [item] }]),
      references: new References(source),
      template: () => undefined,
    }).place("", { id: "", loops: [] });
    place.reading.readTasks?.(dataToNode(new Map([["type", type]]), NOWHERE), "task", place);
    return findings.problems.filter(({ span, message }) => span !== NOWHERE && !message.endsWith("is required"));
  }
}

function unknownType(type: string, catalog: Catalog, span: Span): Problem[] {
  if (type.includes("runner") || PLUGIN_PREFIX.startsWith(type)) return [];
  const message = `no task type starts with ${quote(type)}.${catalog.hintFor(type)}`;
  return [{ severity: "WARNING", message, span }];
}
