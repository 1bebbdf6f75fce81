import { readShipped } from "./shipped-files.ts";

const PYTHON = [
  "millrace_raw.py",
  "kfbasicpy/__init__.py",
  "kfbasicpy/runtime/__init__.py",
  "kfbasicpy/runtime/basic.py",
];

/** The modules that speak the protocol of `raw` stages, each by its path under a folder that is searched for modules. */
export async function readRawHelpers(): Promise<Record<"python" | "node", [path: string, source: string][]>> {
  return {
    python: await Promise.all(
      PYTHON.map(async (path): Promise<[string, string]> => [path, await readShipped(`python/${path}`)]),
    ),
    node: [
      ["millrace-raw/package.json", '{ "name": "millrace-raw", "main": "index.cjs" }\n'],
      ["millrace-raw/index.cjs", await readShipped("node/millrace-raw.cjs")],
    ],
  };
}
