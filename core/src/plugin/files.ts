/** Text is stored as UTF-8. */
export type Content = AsyncIterable<Uint8Array> | Uint8Array | string;

export interface FileFacts {
  /** Without any folder. */
  readonly name: string;
  readonly size: number;
}

export interface OpenFile extends FileFacts {
  /** Nothing is held until the first read. Read it once, to the end or leaving the loop early. */
  readonly body: AsyncIterable<Uint8Array>;
  /** When it was last written, in milliseconds, and a text that is different after each write. */
  readonly written?: { readonly at: number; readonly mark: string };
}

export interface SavedFile {
  readonly uri: string;
  readonly size: number;
}

/** The files that an execution's flow may reach, by a `kestra:///`, `nsfile://` or `file:///` address. Each call fails with a `TaskFailure`. */
export interface Files {
  /** The file belongs to this execution, and has a new address each time. Nothing is kept if `content` throws. */
  save(name: string, content: Content): Promise<SavedFile>;
  open(uri: string): Promise<OpenFile>;
  /** Undefined if there is no such file. It still fails where the flow may not look. */
  stat(uri: string): Promise<FileFacts | undefined>;
  /** The first files of this machine that an absolute path or glob matches, or that are in a folder that it matches. */
  matchLocal(glob: string, limit: number): Promise<SavedFile[]>;
  /** Whether there was such a file. One of another execution is refused. */
  delete(uri: string): Promise<boolean>;
  /** Deletes all the files of this execution, and returns their addresses. */
  deleteOwn(): Promise<string[]>;
  /** The same for its subflows that have ended, at any depth. It deletes none if it may not delete them all. */
  deleteOfSubflows(): Promise<string[]>;
}

export interface ListedFile extends SavedFile {
  /** With no leading slash. */
  readonly path: string;
}

/** The newest versions of namespace files. A path that is given may have a leading slash. */
export interface NamespaceFiles {
  /** By path. Read one with `files.open`. */
  list(namespace: string): Promise<ListedFile[]>;
  write(namespace: string, path: string, content: Content): Promise<ListedFile>;
  /** Removes all its versions, and says whether there were any. */
  delete(namespace: string, path: string): Promise<boolean>;
}

export type CacheScope = "flow" | "tenant";

export interface OpenCache extends Pick<OpenFile, "body"> {
  readonly savedAt: number;
}

/** Content that outlives its execution and has no address. One that goes unused for 30 days is dropped. */
export interface Caches {
  open(scope: CacheScope, key: string): Promise<OpenCache | undefined>;
  save(scope: CacheScope, key: string, content: Content): Promise<void>;
  delete(scope: CacheScope, key: string): Promise<boolean>;
}
