import type { IncomingHttpHeaders } from "node:http";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { ServiceError } from "@millrace/services";
import { slowBody } from "../http/body-time.ts";
import { bodyOf, type Call, toLists, tooLarge } from "./call.ts";

const [MAX_FIELDS, MAX_FILES] = [10_000, 1000];

type Field = readonly [name: string, value: string];

export interface FileParts {
  /** Stores a file, and gives the field that stands for it, if one does. */
  readonly take: (
    name: string,
    fileName: string,
    body: AsyncIterable<Uint8Array>,
    type: string,
  ) => Promise<Field | undefined>;
  /** The most that the text fields may hold together, and the refusal for more. */
  readonly textBytes: number;
  readonly tooLarge: () => Error;
}

/** The fields of a multipart or URL-encoded form. */
export async function readForm(
  headers: IncomingHttpHeaders,
  body: Buffer | AsyncIterable<Buffer>,
  files: FileParts,
): Promise<Map<string, string[]>> {
  if (Buffer.isBuffer(body) && body.length === 0) return new Map();
  const { default: busboy } = await import("busboy");
  let room = files.textBytes;
  const limits = { fields: MAX_FIELDS, files: MAX_FILES, fieldSize: room + 1, fieldNameSize: Infinity };
  const fields: Field[] = [];
  let stored = Promise.resolve();
  let failure: Error | undefined;
  try {
    const parser = busboy({ headers, limits, defParamCharset: "utf8" });
    const fail = (error: Error): void => {
      if (!parser.errored) failure = error;
      // Not from within the parser's own event, which it does not expect.
      process.nextTick(() => parser.destroy(error));
    };
    parser
      .on("field", (name, value, { valueTruncated }) => {
        room -= Buffer.byteLength(name + value);
        if (room < 0 || valueTruncated) fail(files.tooLarge());
        else fields.push([name, value]);
      })
      .on("file", (name, file: Readable, { filename = "", mimeType }) => {
        file.on("error", () => undefined);
        stored = stored
          .then(async () => {
            if (failure) return;
            const field = await files.take(name, filename, file.iterator({ destroyOnReturn: false }), mimeType);
            if (field) fields.push(field);
          })
          .catch(fail);
      })
      .on("fieldsLimit", () => fail(unreadable(`it has more than ${MAX_FIELDS} fields`)))
      .on("filesLimit", () => fail(unreadable(`it has more than ${MAX_FILES} files`)));
    await pipeline(Buffer.isBuffer(body) ? [body] : body, parser);
  } catch (error) {
    failure ??= unreadable((error as Error).message);
  }
  await stored;
  if (failure) throw failure;
  return toLists(fields);
}

/** The fields of the request's own form. Its files go to `take` as they arrive, however slowly. */
export async function formOf(call: Call, take: FileParts["take"]): Promise<Map<string, string[]>> {
  const { app, request } = call;
  const { "content-type": type = "", "content-length": length, "transfer-encoding": encoding } = request.headers;
  const mayHaveFiles = /^multipart\//i.test(type) && (Number(length) > 0 || encoding !== undefined);
  return readForm(request.headers, mayHaveFiles ? slowBody(request) : await bodyOf(call), {
    take,
    textBytes: app.settings.limits.requestBytes,
    tooLarge: () => tooLarge(call),
  });
}

function unreadable(reason: string): Error {
  return new ServiceError("BAD_USER_INPUT", `the body can't be read as multipart/form-data: ${reason}`);
}
