import { Readable } from "node:stream";
import type {
  CompleteMultipartUploadOutput,
  GetObjectCommandOutput,
  GetObjectRequest,
  PutObjectRequest,
  S3,
} from "@aws-sdk/client-s3";
import { Upload } from "@aws-sdk/lib-storage";
import { type OpenFile, TaskFailure } from "@millrace/core";
import { untilAborted } from "../files/staging.ts";
import { networkReason } from "../http/network-failure.ts";
import { MAX_TRIES } from "./connection.ts";

const LEAST_PART_BYTES = 5 * 1024 * 1024;
const MAX_PARTS = 10_000;

export interface OpenObject {
  readonly facts: Omit<GetObjectCommandOutput, "Body">;
  readonly body: AsyncIterable<Uint8Array>;
}

/** Holds only a few parts in memory at a time. */
export function writeObject(
  client: S3,
  request: Omit<PutObjectRequest, "Body">,
  { body, size }: Omit<OpenFile, "name">,
  signal: AbortSignal,
): Promise<CompleteMultipartUploadOutput> {
  const partSize = Math.max(LEAST_PART_BYTES, Math.ceil(size / MAX_PARTS));
  // A body that fails makes the upload remove its parts before it returns, which its own abort() would not wait for.
  const params = { ...request, Body: Readable.from(untilAborted(body, signal), { objectMode: false }) };
  return new Upload({ client, params, partSize, queueSize: 2 }).done();
}

/** A download that breaks off goes on from where it was, unless the object has been replaced. */
export async function readObject(
  s3: S3,
  request: GetObjectRequest,
  abortSignal: AbortSignal,
  name = request.Key,
): Promise<OpenObject> {
  const { Body: first, ...facts } = await s3.getObject(request, { abortSignal });
  async function* read(): AsyncGenerator<Uint8Array> {
    let [source, offset] = [first, 0];
    for (let tries = 1; ; tries++) {
      try {
        for await (const chunk of source as AsyncIterable<Uint8Array>) {
          offset += chunk.length;
          yield chunk;
        }
        return;
      } catch (cause) {
        abortSignal.throwIfAborted();
        if (tries >= MAX_TRIES || (cause as NodeJS.ErrnoException).code !== "ECONNRESET")
          throw new TaskFailure(`the download of "${name}" from S3 failed: ${networkReason(cause)}`, { cause });
      }
      const Range = offset > 0 ? `bytes=${offset}-` : undefined;
      source = (await s3.getObject({ ...request, Range, IfMatch: facts.ETag }, { abortSignal })).Body;
    }
  }
  return { facts, body: read() };
}
