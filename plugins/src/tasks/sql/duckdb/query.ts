import { dirname, join } from "node:path";
import { defineTask, ignored, refused, toDataMap } from "@millrace/core";
import { z } from "zod";
import { makeInFolder, openInFolder, relativePath, writeInFolder } from "../../../files/folder.ts";
import { saveFromFolder, stageFiles, stagingProperties } from "../../../files/staging.ts";
import { queryOutputs, queryProperties } from "../properties.ts";
import { runQuery } from "../query.ts";
import { databaseProperties } from "./database.ts";
import { duckdbDriver } from "./driver.ts";

export const duckdbQuery = defineTask({
  type: "jdbc.duckdb.Query",
  summary: "Run SQL in DuckDB, over CSV, JSON and Parquet files or a database file.",
  properties: queryProperties.extend({
    ...databaseProperties.shape,
    inputFiles: stagingProperties.inputFiles,
    outputFiles: z
      .array(z.string().min(1))
      .default([])
      .describe("Names of files to keep. `sql` sees the path of each as `outputFiles.name`."),
    username: ignored("DuckDB has no users"),
    password: ignored("DuckDB has no users"),
    communityExtensions: refused("extensions are not installed beforehand. Write INSTALL and LOAD in sql"),
  }),
  outputs: queryOutputs.extend({
    outputFiles: z.record(z.string(), z.string()).describe("From each name in `outputFiles` to the file's address."),
    databaseUri: z.string().optional().describe("With `outputDbFile`, the address of the database."),
  }),
  examples: [
    {
      title: "Add up the large orders of a CSV file",
      properties: {
        inputFiles: { "orders.csv": "{{ inputs.file }}" },
        sql: "SELECT region, sum(total) AS total FROM 'orders.csv' WHERE total >= :least GROUP BY region",
        parameters: { least: 100 },
        fetchType: "FETCH",
      },
    },
  ],

  async run(properties, abilities) {
    const workingDir = await abilities.workingDir();
    const paths = new Map(properties.outputFiles.map((name) => [name, relativePath(workingDir, name)]));
    await stageFiles({ inputFiles: properties.inputFiles }, workingDir, abilities);
    for (const path of paths.values()) await makeInFolder(workingDir, dirname(path));

    const outputFiles = new Map([...paths].map(([name, path]) => [name, join(workingDir, path)]));
    const outputs = await runQuery(duckdbDriver, properties, toDataMap({ workingDir, outputFiles }), abilities);
    for (const [name, path] of paths) {
      if (await openInFolder(workingDir, path).then(Boolean, () => false)) continue;
      abilities.log("WARN", `The output file "${name}" is empty, because no statement wrote it.`);
      await writeInFolder(workingDir, path, "");
    }
    return { ...outputs, outputFiles: await saveFromFolder(paths, workingDir, abilities) };
  },
});
