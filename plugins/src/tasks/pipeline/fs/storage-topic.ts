import { type Abilities, isFileUri, parseFileUri, TaskFailure } from "@millrace/core";
import { findFiles } from "../../../files/find-files.ts";
import { compareKeys, type SourceFile, type Topic, WILDCARD } from "./topic.ts";

/** Their addresses are held in memory, to be sorted. */
const MAX_FILES = 100_000;

/** Stored files, namespace files and files of the worker. */
export function storageTopic(address: string, abilities: Abilities): Topic {
  if (!isFileUri(address)) {
    throw new TaskFailure(
      `${JSON.stringify(address)} is not an address. A topic starts with s3a://, s3://, kestra:///, nsfile:// or file:///`,
    );
  }
  const mayBeEmpty = address.endsWith("/") || WILDCARD.test(address.replace(/\?version=\d+$/, ""));

  async function* list(): AsyncGenerator<SourceFile> {
    const { files } = abilities;
    const found = await findFiles(address, MAX_FILES + 1, abilities);
    if (found.length > MAX_FILES)
      throw new TaskFailure(`${address} has more than ${MAX_FILES} files. Name fewer, or keep them in S3`);
    const keyed = found.map(({ uri }) => ({ url: uri, key: pathOf(uri) }));
    for (const { url, key } of keyed.sort((one, other) => compareKeys(one.key, other.key))) {
      const file = await files.open(url).catch(async (error: unknown) => {
        if (await files.stat(url)) throw error;
      });
      if (!file) continue;
      const { size, written, body } = file;
      const isNamed = !mayBeEmpty && key === pathOf(address);
      const version = written?.mark ?? String(size);
      yield {
        url,
        bucket: null,
        key,
        size,
        isNamed,
        version,
        modifiedAt: written?.at,
        open: () => Promise.resolve(body),
      };
    }
  }

  return { address, identity: address, mayBeEmpty, list };
}

function pathOf(uri: string): string {
  const address = parseFileUri(uri);
  return address.kind === "stored" ? decodeURIComponent(address.uri.slice("kestra:///".length)) : address.path;
}
