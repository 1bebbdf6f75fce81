import { existsSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, isAbsolute, join, resolve } from "node:path";

export interface Located {
  /** Its package's name, or its file's. Tenants see it, so it is never a path. */
  readonly name: string;
  readonly file: string;
}

const CONDITIONS = [".", "node", "import", "default"];

/**
 * Finds a package or a path from a folder. Node.js 20 can't resolve an `import` from another folder, and `require`
 * finds no package that is only for `import`, so a package's `exports` are read here.
 */
export function locate(listed: string, folder: string): Located {
  const require = createRequire(join(folder, "package.json"));
  const isPath = listed.startsWith(".") || isAbsolute(listed);
  const homes = isPath ? [folder] : (require.resolve.paths(listed) ?? []);
  const path = homes.map((home) => resolve(home, listed)).find((one) => existsSync(one));
  if (path === undefined) {
    if (isPath) throw new Error(`there is no file or folder ${resolve(folder, listed)}`);
    const asPath = existsSync(resolve(folder, listed)) ? `. For the file or folder here, write ./${listed}` : "";
    throw new Error(`it is not installed in ${folder}. Run "npm install ${listed}" there${asPath}`);
  }
  if (statSync(path).isFile()) return { name: basename(path), file: path };

  const manifest = join(path, "package.json");
  const { name = basename(path), exports } = (
    existsSync(manifest) ? JSON.parse(readFileSync(manifest, "utf8")) : {}
  ) as { name?: string; exports?: unknown };
  try {
    return { name, file: require.resolve(join(path, entryOf(exports) ?? "/")) };
  } catch {
    throw new Error(`${path} lacks the file that "exports" or "main" names in its package.json. Has it been built?`);
  }
}

function entryOf(exports: unknown): string | undefined {
  if (typeof exports === "string") return exports;
  if (typeof exports !== "object" || exports === null) return undefined;
  return Object.entries(exports)
    .filter(([key]) => Array.isArray(exports) || CONDITIONS.includes(key))
    .map(([, inner]) => entryOf(inner))
    .find((entry) => entry !== undefined);
}
