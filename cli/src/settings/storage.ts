import { isAbsolute, join, resolve } from "node:path";
import type { S3Options } from "@millrace/plugins";
import { z } from "zod";
import { flag, list, parse, refuse } from "./values.ts";

const VARIABLES = z.object({
  MILLRACE_ALLOWED_PATHS: list
    .default([])
    .refine((paths) => paths.every(isAbsolute), "must be absolute paths with commas between"),
  MILLRACE_STORAGE_PATH: z.string().refine(isAbsolute, "must be an absolute path").optional(),
  MILLRACE_STORAGE_S3_BUCKET: z.string().optional(),
  MILLRACE_STORAGE_S3_PREFIX: z.string().optional(),
  MILLRACE_STORAGE_S3_REGION: z.string().optional(),
  MILLRACE_STORAGE_S3_ENDPOINT: z
    .url({ protocol: /^https?$/, error: "must be an address such as https://s3.example.com" })
    .optional(),
  MILLRACE_STORAGE_S3_PATH_STYLE: flag.optional(),
  MILLRACE_STORAGE_S3_ACCESS_KEY_ID: z.string().optional(),
  MILLRACE_STORAGE_S3_SECRET_ACCESS_KEY: z.string().optional(),
});

export const STORAGE_NAMES = Object.keys(VARIABLES.shape);

/** With neither a path nor a bucket, files are kept in the data folder. */
export interface StorageSettings {
  readonly path?: string;
  readonly s3?: S3Options;
  /** The folders that `file:///` may read. */
  readonly allowedPaths: readonly string[];
}

export function readStorage(given: NodeJS.ProcessEnv): StorageSettings {
  const values = parse(VARIABLES, given);
  const {
    MILLRACE_STORAGE_PATH: path,
    MILLRACE_STORAGE_S3_BUCKET: bucket,
    MILLRACE_ALLOWED_PATHS: allowedPaths,
  } = values;
  if (bucket === undefined) {
    const stray = STORAGE_NAMES.find((name) => name.includes("_S3_") && given[name]);
    if (stray) refuse(`${stray} needs MILLRACE_STORAGE_S3_BUCKET`);
    return { path: path && resolve(path), allowedPaths };
  }
  if (path !== undefined) refuse("set MILLRACE_STORAGE_PATH or MILLRACE_STORAGE_S3_BUCKET, not both");
  const { MILLRACE_STORAGE_S3_ACCESS_KEY_ID: accessKeyId, MILLRACE_STORAGE_S3_SECRET_ACCESS_KEY: secretAccessKey } =
    values;
  if ((accessKeyId === undefined) !== (secretAccessKey === undefined))
    refuse("set both MILLRACE_STORAGE_S3_ACCESS_KEY_ID and MILLRACE_STORAGE_S3_SECRET_ACCESS_KEY, or neither");
  const endpoint = values.MILLRACE_STORAGE_S3_ENDPOINT;
  const folders = values.MILLRACE_STORAGE_S3_PREFIX?.split("/").filter(Boolean) ?? [];
  return {
    allowedPaths,
    s3: {
      bucket,
      endpoint,
      prefix: folders.map((folder) => `${folder}/`).join(""),
      // A compatible service mostly ignores the region, but a request can't be signed without one.
      region: values.MILLRACE_STORAGE_S3_REGION ?? (endpoint && "us-east-1"),
      pathStyle: values.MILLRACE_STORAGE_S3_PATH_STYLE ?? endpoint !== undefined,
      credentials: accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey } : undefined,
    },
  };
}

export function storageFolder({ path }: StorageSettings, dataDir: string): string {
  return path ?? join(dataDir, "files");
}

/** Where files are kept, in words. */
export function describeStorage(storage: StorageSettings, dataDir: string): string {
  return storage.s3 ? `s3://${storage.s3.bucket}/${storage.s3.prefix}` : storageFolder(storage, dataDir);
}
