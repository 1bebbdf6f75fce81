import { spawnSync } from "node:child_process";
import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import type { TestContext } from "vitest";

// A test that needs another program is skipped without it, and says so. Under CI that is a failure.

/** Always false, for `skipIf`. */
export function isLacking(reason: string): false {
  if (process.env.CI === "true") throw new Error(reason);
  console.warn(`Skipping tests, because ${reason}.`);
  return false;
}

export function skipFor(reason: string, context: TestContext): never {
  if (process.env.CI === "true") throw new Error(reason);
  return context.skip(reason);
}

export function hasPrograms(...programs: string[]): boolean {
  const missing = programs.find((program) => !isOnPath(program));
  return !missing || isLacking(`${missing} is not installed`);
}

export function hasPythonPackages(...packages: string[]): boolean {
  const check = "import importlib.util, sys; assert all(map(importlib.util.find_spec, sys.argv[1:]))";
  const isFound = spawnSync("python3", ["-c", check, ...packages]).status === 0;
  return isFound || isLacking(`Python lacks ${packages.join(" or ")}`);
}

export function needs(programs: string | readonly string[], context: TestContext): void {
  const missing = [programs].flat().find((program) => !isOnPath(program));
  if (missing) skipFor(`${missing} is not installed`, context);
}

export function needsPython(modules: string, context: TestContext, python = "python3"): void {
  if (spawnSync(python, ["-c", `import ${modules}`]).status !== 0)
    skipFor(`${python} can't import ${modules}`, context);
}

function isOnPath(program: string): boolean {
  return (process.env.PATH ?? "").split(delimiter).some((folder) => {
    try {
      accessSync(program.startsWith("/") ? program : join(folder, program), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}
