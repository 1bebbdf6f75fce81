import { TaskFailure } from "@millrace/core";
import { AwsFailure } from "../../../aws/aws-failure.ts";
import { matcher } from "../../../files/globs.ts";
import type { ListedObject } from "../../s3/properties.ts";
import type { Store } from "../../s3/store.ts";
import { placeOf } from "../s3/access.ts";
import { failInStageWords, inStageWords } from "../s3/failure.ts";
import { type SourceFile, type Topic, WILDCARD } from "./topic.ts";

/** The object with this key if there is one, and otherwise all that are in this folder or match this glob. */
export function s3Topic(address: string, store: Store, server = ""): Topic {
  const { bucket, key: path } = placeOf(address);
  const scheme = address.slice(0, address.indexOf(":"));
  const isFolder = path === "" || path.endsWith("/");
  const wildAt = path.search(WILDCARD);

  function fileOf({ key, size, etag, lastModified }: ListedObject): SourceFile {
    return {
      ...{ url: `${scheme}://${bucket}/${key}`, bucket, key, size, isNamed: key === path },
      modifiedAt: lastModified === undefined ? undefined : Date.parse(lastModified),
      version: `${etag} ${size} ${lastModified}`,
      // One that was replaced since the listing is read as it is now, and again the next time.
      open: () =>
        store.read({ bucket, key }).then(
          ({ body }) => body,
          (error: Error) =>
            error instanceof AwsFailure && error.code === "NoSuchKey" ? undefined : failInStageWords(error),
        ),
    };
  }

  async function* list(): AsyncGenerator<SourceFile> {
    const named = isFolder || path.includes("*") ? undefined : await store.find({ bucket, key: path });
    if (named) {
      yield fileOf(named);
      return;
    }
    const folder = isFolder ? path : `${path}/`;
    const matches = wildAt < 0 ? undefined : await matcher([`glob:${path}`, `glob:${folder}**`]);
    for await (const object of store.list(bucket, {
      prefix: matches ? path.slice(0, wildAt) : folder,
      filter: "FILES",
    }))
      if (object.key.startsWith(folder) || matches?.(object.key)) yield fileOf(object);
  }

  async function* explained(): AsyncGenerator<SourceFile> {
    try {
      yield* list();
    } catch (cause) {
      if (!(cause instanceof AwsFailure)) throw cause;
      throw new TaskFailure(`${address}: ${inStageWords(cause)}`, { cause });
    }
  }

  return { address, identity: `${server} ${bucket}/${path}`, mayBeEmpty: isFolder || wildAt >= 0, list: explained };
}
