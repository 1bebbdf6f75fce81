import {
  type Catalog,
  type CatalogueEntry,
  catalogueEntries,
  type Data,
  describeProperties,
  type ExpressionWord,
  expressionWords,
  flowJsonSchema,
  flowProperties,
  type JsonSchema,
  parseJson,
  type PropertyDescription,
  settingsJsonSchema,
  shapeOf,
  taskSettings,
  testSuiteJsonSchema,
  triggerSettings,
} from "@millrace/core";
import { type Actor, authorizeSomewhere } from "../access/actor.ts";
import type { App } from "../app.ts";

export interface Catalogue {
  readonly entries: readonly CatalogueEntry[];
  readonly flowProperties: readonly PropertyDescription[];
  readonly taskProperties: readonly PropertyDescription[];
  readonly triggerProperties: readonly PropertyDescription[];
  readonly expressionWords: readonly ExpressionWord[];
  readonly flowSchema: Data;
  readonly testSuiteSchema: Data;
  readonly settingsSchema: Data;
}

const described = new WeakMap<Catalog, Catalogue>();

/** What can be written in a flow on this instance. */
export function getCatalogue({ catalog }: App, actor: Actor): Catalogue {
  authorizeSomewhere(actor, "flow:read");
  const catalogue = described.get(catalog) ?? {
    entries: catalogueEntries(catalog),
    flowProperties: describeProperties(shapeOf(flowProperties)),
    taskProperties: describeProperties(shapeOf(taskSettings)),
    triggerProperties: describeProperties(shapeOf(triggerSettings)),
    expressionWords: expressionWords(),
    flowSchema: asData(flowJsonSchema(catalog)),
    testSuiteSchema: asData(testSuiteJsonSchema()),
    settingsSchema: asData(settingsJsonSchema()),
  };
  described.set(catalog, catalogue);
  return catalogue;
}

function asData(schema: JsonSchema): Data {
  return parseJson(JSON.stringify(schema));
}
