import { createReadStream } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join, posix } from "node:path";
import { type Actor, type App, ServiceError, writeNamespaceFile } from "@millrace/services";
import { reasonOf } from "../failure.ts";
import { isLeftOut } from "../flow-files.ts";

/** Copies what is in a folder into a namespace. A symlink counts if it names a file. */
export async function uploadFolder(app: App, actor: Actor, namespace: string, root: string): Promise<void> {
  const paths = [""];
  for (const path of paths) {
    const place = join(root, path);
    try {
      if (path !== "" && (await stat(place)).isFile()) {
        await writeNamespaceFile(app, actor, { namespace, path, body: contentOf(place) });
        continue;
      }
      for (const entry of await readdir(place, { withFileTypes: true })) {
        const isWanted = entry.isDirectory() ? !isLeftOut(entry.name) : await isFile(join(place, entry.name));
        if (isWanted) paths.push(posix.join(path, entry.name));
      }
    } catch (error) {
      throw new ServiceError("BAD_USER_INPUT", `--files can't take ${place}: ${reasonOf(error)}`);
    }
  }
}

function isFile(path: string): Promise<boolean> {
  return stat(path).then(
    (found) => found.isFile(),
    () => false,
  );
}

/** A stream that was opened before its reader came would have nobody to tell of a failure. */
async function* contentOf(path: string): AsyncGenerator<Uint8Array> {
  yield* createReadStream(path) as AsyncIterable<Buffer>;
}
