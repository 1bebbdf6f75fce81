import type { Catalog } from "@millrace/core";
import { type AddedTypes, createCatalog } from "@millrace/services/catalog";
import { CommandFailure, EXIT } from "../failure.ts";
import type { Settings } from "../settings.ts";
import { importPlugin } from "./import-plugin.ts";
import { locate } from "./locate.ts";
import { checkExamples, checkNames } from "./review.ts";

const loaded = new WeakMap<Settings["plugins"], Promise<Catalog>>();

/** Where every command gets its types: Millrace's own and those of MILLRACE_PLUGINS. The same settings load them once. */
export function loadCatalog({ plugins }: Pick<Settings, "plugins">): Promise<Catalog> {
  const catalog = loaded.get(plugins) ?? load(plugins);
  loaded.set(plugins, catalog);
  return catalog;
}

async function load({ listed, folder }: Settings["plugins"]): Promise<Catalog> {
  const added: AddedTypes[] = [];
  let catalog = createCatalog();
  for (const one of new Set(listed)) {
    try {
      const plugin = await importPlugin(locate(one, folder));
      checkNames(plugin, catalog);
      added.push(plugin);
      catalog = createCatalog(added);
      checkExamples(plugin, catalog);
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      throw new CommandFailure(`can't load the plugin ${one} of MILLRACE_PLUGINS: ${reason}`, EXIT.invalid);
    }
  }
  return catalog;
}
