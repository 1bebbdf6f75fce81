/** As editors on Windows save them, a file may be in UTF-16. */
function decode(bytes: Uint8Array): string {
  const mark = bytes.subarray(0, 2).join();
  return new TextDecoder({ "255,254": "utf-16le", "254,255": "utf-16be" }[mark] ?? "utf-8", { fatal: true }).decode(
    bytes,
  );
}

/** The flows in a YAML file, each with a name for messages. Several are parted by lines of `---`. */
export function flowsInFile(name: string, bytes: Uint8Array): [name: string, source: string][] {
  const text = decode(bytes);
  const documents = text.split(/^---[ \t]*\r?\n/m).filter((document) => /^\s*[^#\s]/m.test(document));
  // A single one is kept whole, with whatever comments stand above its `---`.
  if (documents.length <= 1) return [[name, text]];
  return documents.map((source, index) => [`${name}, flow ${index + 1}`, source]);
}
