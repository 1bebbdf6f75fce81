import { basename, join } from "node:path";
import { createGzip } from "node:zlib";
import { TaskFailure } from "@millrace/core";
import { through } from "../../../../files/byte-streams.ts";
import { listFolder, openInFolder, relativePath, writeInFolder } from "../../../../files/folder.ts";
import type { Statement } from "../../driver.ts";
import type { RawRow, Result } from "../rows.ts";
import type { SnowflakeSession } from "../session.ts";
import { getFile, literal, putFile, type Transfer } from "./transfer.ts";

const COMPRESSED = /\.(gz|bz2|br|zst|deflate|raw_deflate|parquet|orc)$/i;
const LOCAL_PATH = /'file:\/\/(?:\\.|[^'\\])*'|file:\/\/\S+/i;

/** Runs a user's own PUT or GET. Whatever paths the server answers with, only the task's folder is touched. */
export async function transferInFolder(session: SnowflakeSession, statement: Statement): Promise<Result> {
  const folder = await session.abilities.workingDir?.();
  if (folder === undefined) throw new TaskFailure("PUT and GET can be used only in a task");
  const transfer = await session.execute<Transfer>(statement);
  const [names, rowset] = /^PUT/i.test(statement.text)
    ? [["source", "target", "source_size", "target_size", "status"], await put(session, transfer, folder, statement)]
    : [["file", "size", "status"], await get(session, transfer, folder)];
  const rowtype = names.map((name) => ({ name, type: name.endsWith("size") ? "fixed" : "text" }));
  return { queryId: "", rowtype, rowset };
}

async function put(session: SnowflakeSession, first: Transfer, folder: string, asked: Statement): Promise<RawRow[]> {
  const rows: RawRow[] = [];
  for (const location of first.src_locations) {
    const pattern = relativePath(folder, location);
    const paths = /[*?]/.test(pattern) ? await listFolder(folder, [`${folder}/${pattern}`]) : [pattern];
    if (paths.length === 0) throw new TaskFailure(`no file in the working directory matches "${pattern}"`);
    for (const path of paths) {
      const { size, body } = await openInFolder(folder, path);
      const isPlain = /^(auto_detect|none)$/i.test(first.sourceCompression ?? "none") && !COMPRESSED.test(path);
      const compress = first.autoCompress && isPlain;
      const name = basename(path) + (compress ? ".gz" : "");
      // A signed address is for one name.
      const transfer = first.stageInfo.presignedUrl
        ? await session.execute<Transfer>({
            ...asked,
            text: asked.text.replace(LOCAL_PATH, () => literal(`file://${name}`)),
          })
        : first;
      const file = { name, folder, body: () => (compress ? through(body, createGzip) : body) };
      const sent = await putFile(session, transfer, file);
      rows.push([basename(path), name, String(size), String(sent ?? 0), sent === undefined ? "SKIPPED" : "UPLOADED"]);
    }
  }
  return rows;
}

async function get(session: SnowflakeSession, transfer: Transfer, folder: string): Promise<RawRow[]> {
  const into = relativePath(folder, transfer.localLocation ?? "");
  const names = transfer.src_locations.map((location) => basename(location));
  if (new Set(names).size < names.length) {
    throw new TaskFailure("several of the files have the same name. Get each of the stage's folders on its own");
  }
  const rows: RawRow[] = [];
  for (const [index, name] of names.entries()) {
    await getFile(session, transfer, index, (body) => writeInFolder(folder, join(into, name), body));
    rows.push([name, String((await openInFolder(folder, join(into, name))).size), "DOWNLOADED"]);
  }
  return rows;
}
