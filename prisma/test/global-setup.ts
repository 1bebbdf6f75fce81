import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { Database } from "../src/database.ts";
import { startEmbeddedPostgres } from "../src/embedded/index.ts";
import { createDatabase, TEMPLATE } from "./databases.ts";

declare module "vitest" {
  interface ProvidedContext {
    postgresUrl: string;
  }
}

/** One PostgreSQL for the whole run. Each test makes a database of its own in it. */
export default async function setup(project: TestProject) {
  const folder = await mkdtemp(join(tmpdir(), "millrace-test-"));
  const postgres = await startEmbeddedPostgres({ folder, durable: false });
  const template = await Database.open(await createDatabase(postgres.url, TEMPLATE), [], () => undefined);
  await template.close();
  project.provide("postgresUrl", postgres.url);
  return async () => {
    await postgres.stop();
    await rm(folder, { recursive: true, force: true });
  };
}
