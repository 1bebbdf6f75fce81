import { isFileUri, namespaceFilePath, namespaceFileUri, parseFileUri } from "../../files/address.ts";
import { TaskFailure } from "../../plugin/failure.ts";
import { excerpt } from "../errors.ts";
import type { FileQuestion } from "../host.ts";
import type { Value } from "../values/value.ts";
import type { BuiltinFunction, Functions } from "./builtin.ts";
import type { Call } from "./call.ts";
import { namespaceOf } from "./lookups.ts";

const isEmpty = onFile((call) => found(call, "size") === 0n);

export const fileFunctions = {
  read: onFile(read, "version", "revision"),
  fileURI: onFile(fileUri, "version", "revision"),
  fileSize: onFile((call) => found(call, "size")),
  fileExists: onFile((call) => ask(call, "size") !== undefined),
  isFileEmpty: isEmpty,
  fileEmpty: isEmpty,
} satisfies Functions;

function onFile(call: BuiltinFunction["call"], ...more: string[]): BuiltinFunction {
  return { required: ["path"], optional: ["namespace", ...more], reads: [["flow", "namespace"]], call };
}

function read(call: Call): Value {
  const text = call.asText(found(call, "text"));
  call.budget.scan(text.length);
  return text;
}

function fileUri(call: Call): Value {
  const version = versionOf(call);
  if (version !== undefined) found(call, "size");
  const uri = uriOf(call, version);
  // Asked so that a path which is not allowed is refused here, where it is named.
  if (uri.startsWith("file:")) ask(call, "size");
  return uri;
}

function found(call: Call, wants: FileQuestion["wants"]): Value {
  const version = versionOf(call);
  const what = `${version === undefined ? "" : `version ${version} of the `}file "${excerpt(call.text("path"))}"`;
  const place = isFileUri(call.text("path")) ? "" : ` in the namespace "${excerpt(namespaceOf(call))}"`;
  return ask(call, wants) ?? call.fail(`finds no ${what}${place}`);
}

function ask(call: Call, wants: FileQuestion["wants"]): Value | undefined {
  return call.ask({ kind: "file", uri: uriOf(call), wants, version: versionOf(call) });
}

/** Kestra has had both names for it. */
function versionOf(call: Call): number | undefined {
  const name = ["version", "revision"].find((one) => call.value(one) !== null);
  const version = name === undefined ? undefined : call.integer(name);
  return version === undefined || (version > 0 && version < 2 ** 31) ? version : call.fail("needs a version from 1 on");
}

/** A path with no scheme is that of a namespace file. */
function uriOf(call: Call, version?: number): string {
  const path = call.text("path");
  try {
    const address = parseFileUri(isFileUri(path) ? path : plainPath(call, path));
    if (address.kind !== "namespace") return path;
    return namespaceFileUri(address.namespace ?? namespaceOf(call), address.path, version ?? address.version);
  } catch (error) {
    if (!(error instanceof TaskFailure)) throw error;
    return call.fail(`can't take that file: ${error.message}`);
  }
}

function plainPath(call: Call, path: string): string {
  if (/^[a-z]+:\/\//i.test(path)) call.fail("takes a path, or an address with kestra:///, nsfile:// or file:///");
  return `nsfile:///${encodeURIComponent(namespaceFilePath(path))}`;
}
