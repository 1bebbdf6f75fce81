/** A file or an S3 object, as it was when it was listed. */
export interface SourceFile {
  readonly url: string;
  /** Null outside S3. */
  readonly bucket: string | null;
  /** Outside S3, its path. */
  readonly key: string;
  readonly size: number;
  readonly modifiedAt: number | undefined;
  /** Different once the file has been written again. */
  readonly version: string;
  /** Whether the topic names this very file. */
  readonly isNamed: boolean;
  /** Undefined if it has gone since. */
  open(): Promise<AsyncIterable<Uint8Array> | undefined>;
}

/** One address of `topics`. */
export interface Topic {
  readonly address: string;
  /** What a checkpoint knows it by. */
  readonly identity: string;
  /** It is written as a bucket, a folder or a glob, so having no file is no mistake. */
  readonly mayBeEmpty: boolean;
  /** In the order of `compareKeys`. */
  list(): AsyncIterable<SourceFile>;
}

export const WILDCARD = /[*?[{]/;

/** The order in which S3 lists. */
export function compareKeys(one: string, other: string): number {
  return one === other ? 0 : Buffer.compare(Buffer.from(one), Buffer.from(other));
}
