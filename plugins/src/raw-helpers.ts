import { readFile } from "node:fs/promises";

const PYTHON = [
  "millrace_raw.py",
  "kfbasicpy/__init__.py",
  "kfbasicpy/runtime/__init__.py",
  "kfbasicpy/runtime/basic.py",
];

/** The modules that speak the protocol of `raw` stages, each by its path under a folder that is searched for modules. */
export async function readRawHelpers(): Promise<Record<"python" | "node", [path: string, source: string][]>> {
  // The path holds both from plugins/src and from the bundle in cli/dist.
  const read = (path: string): Promise<string> => readFile(new URL(`../../plugins/${path}`, import.meta.url), "utf8");
  return {
    python: await Promise.all(
      PYTHON.map(async (path): Promise<[string, string]> => [path, await read(`python/${path}`)]),
    ),
    node: [
      ["millrace-raw/package.json", '{ "name": "millrace-raw", "main": "index.cjs" }\n'],
      ["millrace-raw/index.cjs", await read("node/millrace-raw.cjs")],
    ],
  };
}
