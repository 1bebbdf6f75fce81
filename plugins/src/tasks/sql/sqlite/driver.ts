import { rmdir } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import type { Abilities } from "@millrace/core";
import { z } from "zod";
import { makeInFolder, relativePath } from "../../../files/folder.ts";
import { copyIntoFolder } from "../../../files/staging.ts";
import type { OwnFiles } from "../../scripts/own-files.ts";
import { backQuoted, defineDriver, type Dialect } from "../driver.ts";
import { type EmbeddedAbilities, openEmbedded } from "../embedded/session.ts";
import { embeddedOutputs, embeddedProperties, stageFolder } from "../embedded/staging.ts";
import { UrlParameters } from "../server/url.ts";

const PREFIX = "jdbc:sqlite:";
const IN_MEMORY = ":memory:";
/** In milliseconds. Tasks take turns at a file, even to read it. */
const BUSY_TIMEOUT = 30_000;

export const sqliteDialect: Dialect = {
  syntax: { quotes: "'\"`[", compound: /^CREATE (TEMP |TEMPORARY )?TRIGGER /, ownsColonNames: true },
  placeholder: (position) => `?${position}`,
  // Here it is values that have types, and not columns.
  typed: (placeholder) => placeholder,
  // A name in double quotes that is no column's would be read as text.
  quote: backQuoted,
};

const sqliteProperties = embeddedProperties.extend({
  url: z
    .string()
    .refine((url) => url.startsWith(PREFIX), `must start with ${PREFIX}`)
    .default(PREFIX)
    .describe("The path of a database file may follow `jdbc:sqlite:`. Without one, the database is new and empty."),
  sqliteFile: z.string().optional().describe("The address of a database file. The task works on a copy."),
});

type Needs = EmbeddedAbilities & Pick<Abilities, "log">;

export const sqlite = defineDriver({
  name: "sqlite",
  title: "SQLite",
  properties: sqliteProperties,
  outputs: embeddedOutputs,
  example: { sqliteFile: "{{ inputs.file }}" },
  triggerExample: { url: "jdbc:sqlite:/data/shop.db" },
  stage: stageFolder,

  open(properties, abilities: Needs) {
    const { path, ...options } = readUrl(properties.url, abilities.log);
    return openEmbedded(
      {
        program: { name: "sqlite", title: "SQLite", packages: ["node-sqlite3-wasm"] },
        dialect: sqliteDialect,
        keepAs: properties.outputDbFile ? basename(path ?? "database.sqlite") : undefined,
        prepare: async (own) => ({ ...options, database: await prepareDatabase(path, properties, own, abilities) }),
        // The library locks a file by making a folder beside it, which outlives a process that is killed.
        async recover(database, workingDir) {
          if (database === IN_MEMORY) return;
          const folder = abilities.origin.trusted
            ? dirname(database)
            : await makeInFolder(workingDir, dirname(database));
          await rmdir(join(folder, `${basename(database)}.lock`)).catch(() => undefined);
        },
      },
      abilities,
    );
  },
});

function readUrl(
  url: string,
  log: Abilities["log"],
): { path?: string; readOnly: boolean; foreignKeys: boolean; busyTimeout: number } {
  const [named = "", query = ""] = url.slice(PREFIX.length).split("?");
  const parameters = new UrlParameters();
  for (const [name, value] of new URLSearchParams(query)) parameters.set(name, value);
  const mode = parameters.text("mode");
  const path = named.replace(/^file:(\/\/(?=\/))?/, "");
  const options = {
    path: path === "" || path === IN_MEMORY || mode === "memory" ? undefined : path,
    readOnly: mode === "ro",
    foreignKeys: /^(on|true|yes|1)$/i.test(parameters.text("foreign_keys") ?? ""),
    busyTimeout: parameters.number("busy_timeout") ?? BUSY_TIMEOUT,
  };
  parameters.warnOfUnread(log);
  return options;
}

/** Gives what SQLite is to open, and puts it there if it is a stored file. */
async function prepareDatabase(
  path: string | undefined,
  { sqliteFile, outputDbFile }: z.output<typeof sqliteProperties>,
  own: OwnFiles,
  abilities: Needs,
): Promise<string> {
  const { workingDir } = own;
  if (sqliteFile !== undefined) {
    await copyIntoFolder(sqliteFile, workingDir, own.path("sql/database.sqlite"), abilities);
  } else if (path !== undefined) {
    return resolve(workingDir, abilities.origin.trusted && !outputDbFile ? path : relativePath(workingDir, path));
  } else if (!outputDbFile) return IN_MEMORY;
  return own.path("sql/database.sqlite");
}
