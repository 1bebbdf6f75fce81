import { createReadStream } from "node:fs";
import { join } from "node:path";
import { type Actor, type App, ServiceError, writeNamespaceFile } from "@millrace/services";
import { reasonOf } from "../failure.ts";
import { filesIn } from "../folder-files.ts";

/** Copies what is in a folder into a namespace. */
export async function uploadFolder(app: App, actor: Actor, namespace: string, root: string): Promise<void> {
  let place = root;
  try {
    for (const path of await filesIn(root)) {
      place = join(root, path);
      await writeNamespaceFile(app, actor, { namespace, path, body: contentOf(place) });
    }
  } catch (error) {
    const { path = place } = error as NodeJS.ErrnoException;
    throw new ServiceError("BAD_USER_INPUT", `--files can't take ${path}: ${reasonOf(error)}`);
  }
}

/** A stream that was opened before its reader came would have nobody to tell of a failure. */
export async function* contentOf(path: string): AsyncGenerator<Uint8Array> {
  yield* createReadStream(path) as AsyncIterable<Buffer>;
}
