import { namespaceName } from "../flow/names.ts";
import { quote } from "../flow/schema/place.ts";
import { exceedsBytes } from "../limits.ts";
import { TaskFailure } from "../plugin/failure.ts";

export type FileAddress =
  | { readonly kind: "stored"; readonly uri: string }
  /** With no namespace, it is that of the flow. */
  | { readonly kind: "namespace"; readonly namespace?: string; readonly path: string; readonly version?: number }
  | { readonly kind: "local"; readonly path: string };

const FILE_URI = /^(?:kestra:\/\/\/|file:\/\/\/|nsfile:\/\/)[^\n]*$/;
const VERSIONED = /^(.+)\?version=([1-9]\d{0,8})$/;
const NAMESPACE_FOLDER = "_files";
const [MAX_NAME_BYTES, MAX_PATH_BYTES] = [255, 1024];
/** Control characters, halves of a character, and what Windows takes for a slash. */
const UNSAFE = /[\p{Cc}\p{Cs}\\]/gu;

/** Whether text is the address of a file, and not content. */
export function isFileUri(text: string): boolean {
  return FILE_URI.test(text);
}

/** Throws a `TaskFailure` for text that is not an address. */
export function parseFileUri(uri: string): FileAddress {
  if (!isFileUri(uri))
    throw new TaskFailure(`${quote(uri)} is not a file's address, which starts with kestra:///, nsfile:// or file:///`);
  const [, newest, version] = VERSIONED.exec(uri) ?? [];
  const address = parseUnversioned(newest ?? uri);
  if (newest === undefined) return address;
  return address.kind === "namespace" ? { ...address, version: Number(version) } : parseUnversioned(uri);
}

function parseUnversioned(uri: string): FileAddress {
  const [scheme, , host = "", ...encoded] = uri.split("/");
  const parts = encoded.map(decode);
  if (parts.some((part) => /[\0\p{Cs}]/u.test(part))) throw new TaskFailure(`${quote(uri)} is not a valid address`);
  if (scheme === "file:") return { kind: "local", path: `/${parts.join("/")}` };
  if (scheme === "nsfile:") return inNamespace(host || undefined, parts);
  const folder = parts.indexOf(NAMESPACE_FOLDER);
  const isNamespaceFile = folder > 0 && folder < parts.length - 1;
  if (isNamespaceFile) return inNamespace(parts.slice(0, folder).join("."), parts.slice(folder + 1));
  return { kind: "stored", uri: `kestra:///${encode(parts)}` };
}

/** The address of a stored file. `place` is the folders between its namespace and its name. */
export function storedFileUri(namespace: string, place: readonly string[], name: string): string {
  const folders = [...namespace.split("."), ...place].map((part) => (part === NAMESPACE_FOLDER ? "files" : part));
  return `kestra:///${encode([...folders, name])}`;
}

export function namespaceFileUri(namespace: string, path: string, version?: number): string {
  if (version !== undefined) return `${namespaceFileUri(namespace, path)}?version=${version}`;
  const folders = namespace.split(".");
  // Kestra's form could not tell where such a namespace ends.
  if (folders.includes(NAMESPACE_FOLDER)) return `nsfile://${namespace}/${encode(path.split("/"))}`;
  return `kestra:///${encode([...folders, NAMESPACE_FOLDER, ...path.split("/")])}`;
}

/** A namespace file's path in its one form, with no leading slash. Throws a `TaskFailure` if it is not allowed. */
export function namespaceFilePath(given: string): string {
  const refuse = (reason: string): never => {
    throw new TaskFailure(`the path ${quote(given)} ${reason}`);
  };
  if (exceedsBytes(given, MAX_PATH_BYTES)) refuse(`is longer than ${MAX_PATH_BYTES} bytes`);
  if (given.search(UNSAFE) >= 0) refuse("can't contain a backslash or a control character");
  const parts = given.split("/").filter((part) => part !== "" && part !== ".");
  if (parts.includes("..")) refuse(`can't contain ".."`);
  if (parts.length === 0 || given.endsWith("/")) refuse("must end with a file's name");
  if (parts.some((part) => exceedsBytes(part, MAX_NAME_BYTES))) refuse(`has a name of over ${MAX_NAME_BYTES} bytes`);
  return parts.join("/");
}

/** The last part of a path, made fit to be a file's name anywhere. A long one keeps its end, where the extension is. */
export function safeFileName(given: string): string {
  const characters = Array.from((given.split(/[/\\]/).at(-1) ?? "").slice(-MAX_NAME_BYTES).replace(UNSAFE, "_"));
  while (exceedsBytes(characters.join(""), MAX_NAME_BYTES - 55)) characters.shift();
  const name = characters.join("");
  return /^\.{0,2}$/.test(name) ? "file" : name;
}

function inNamespace(namespace: string | undefined, parts: readonly string[]): FileAddress {
  if (namespace !== undefined && !namespaceName.safeParse(namespace).success)
    throw new TaskFailure(`${quote(namespace)} is not a valid namespace`);
  return { kind: "namespace", namespace, path: namespaceFilePath(parts.join("/")) };
}

function encode(parts: readonly string[]): string {
  return parts.map(encodeURIComponent).join("/");
}

/** People write `100%.txt` and spaces as they are. */
function decode(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}
