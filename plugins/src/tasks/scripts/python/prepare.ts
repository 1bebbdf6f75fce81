import { dirname, join } from "node:path";
import { makeInFolder, openInFolder, unpackInFolder } from "../../../files/folder.ts";
import { readShipped } from "../../../shipped-files.ts";
import { shellWord } from "../invocation.ts";
import type { ScriptRun } from "../run-script.ts";
import { providePackages } from "./dependencies.ts";

const EXECUTABLE = 0o755;

export interface PythonSetting {
  /** Shell commands to run before the user's. */
  readonly prelude: readonly string[];
  readonly env: Readonly<Record<string, string>>;
}

/** Makes `python`, `pip`, the `kestra` module and the task's dependencies available to a script. */
export async function preparePython(run: ScriptRun, inShell: boolean): Promise<PythonSetting> {
  const { script, runner, own } = run;
  const version = runner.kind === "process" ? /^\d+\.\d+/.exec(script.python?.pythonVersion ?? "")?.[0] : undefined;
  const pinned = version === undefined ? undefined : `python${version}`;
  const options = script.python;
  const packages = options?.dependencies.length ? await makeInFolder(own.workingDir, own.path("packages")) : undefined;
  const archive = own.path("python/packages.tar");
  if (options && packages !== undefined) await providePackages(options, pinned, archive, run);
  const modules = dirname(await own.write("python/modules/kestra.py", await readShipped("python/kestra.py")));
  // Unbuffered, so that lines reach the log as they are printed.
  const env: Record<string, string> = { PYTHONUNBUFFERED: "true", PIP_ROOT_USER_ACTION: "ignore", ...run.env };
  if (!inShell) {
    if (packages !== undefined) await unpackInFolder(packages, (await openInFolder(own.workingDir, archive)).body);
    return { prelude: [], env: { ...env, PYTHONPATH: [packages, env.PYTHONPATH, modules].filter(Boolean).join(":") } };
  }

  // They are scripts and not symlinks, or a venv would take this folder for Python's home.
  const program = pinned ?? "python3";
  const programs = { python: program, pip: `${program} -m pip`, ...(pinned && { python3: pinned }) };
  for (const [name, command] of Object.entries(programs))
    await own.write(`python/bin/${name}`, `#!/bin/sh\nexec ${command} "$@"\n`, EXECUTABLE);
  const bin = own.path("python/bin");
  // The shell extends the search paths, because only it knows those of a container's image.
  const prelude = [
    ...(pinned ? [requirePython(pinned), prepend("PATH", bin)] : [append("PATH", bin)]),
    append("PYTHONPATH", modules),
    ...(packages === undefined ? [] : usePackages(archive, packages)),
  ];
  return { prelude, env };
}

/** The job unpacks them itself: a package has thousands of files, which tar writes many times faster than the server. */
function usePackages(archive: string, folder: string): string[] {
  const [from, to] = [shellWord(archive), shellWord(folder)];
  const unpack = `if command -v tar >/dev/null; then tar -xof ${from} -C ${to}; else python -W ignore -m tarfile -e ${from} ${to}; fi`;
  return [`mkdir -p ${to} && ${unpack} || exit`, prepend("PYTHONPATH", folder), prepend("PATH", join(folder, "bin"))];
}

function requirePython(program: string): string {
  const advice = `pythonVersion needs ${program}, which is not installed. Install it, or run the task in a container.`;
  return `command -v ${program} >/dev/null || { echo ${shellWord(advice)} >&2; exit 127; }`;
}

function prepend(variable: string, folder: string): string {
  return `export ${variable}=${shellWord(folder)}"\${${variable}:+:$${variable}}"`;
}

function append(variable: string, folder: string): string {
  return `export ${variable}="\${${variable}:+$${variable}:}"${shellWord(folder)}`;
}
