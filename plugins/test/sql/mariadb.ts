import { randomUUID } from "node:crypto";
import mysql from "mysql2/promise";
import { inject } from "vitest";
import { hasPrograms } from "../needs.ts";
import { MARIADB_LOGIN } from "./mariadb-setup.ts";

/** For `describe.skipIf`. Debian puts the server in /usr/sbin, which only root has on PATH. */
export const hasMariadb = () => hasPrograms("mariadb-install-db");

/** The run's one server, which other test files use at the same time. Only a *.stored.test.ts has it. */
export async function sharedMariadb() {
  const response = await fetch(inject("mariadbStarter"));
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()) as { port: number; cert: string };
}

export async function askMariadb(text: string) {
  const [{ port }, { username: user, password }] = [await sharedMariadb(), MARIADB_LOGIN];
  const admin = await mysql.createConnection({ host: "127.0.0.1", port, user, password });
  return (await admin.query(text).finally(() => admin.end()))[0];
}

/** The properties of a task that uses a new, empty database. */
export async function mariadbDatabase(scheme = "mariadb") {
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  await askMariadb(`CREATE DATABASE ${name}`);
  return { url: `jdbc:${scheme}://127.0.0.1:${(await sharedMariadb()).port}/${name}`, ...MARIADB_LOGIN };
}
