import { randomInt, randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, test } from "vitest";
import { remedyFor } from "../../src/runners/sandbox/diagnosis.ts";
import { needs } from "../needs.ts";
import { IS_ROOT, type Job, openScratch, processesWith, SERVERS, startJob } from "./jobs.ts";

const PATIENTLY = { timeout: 20_000 };
/** A length of sleep by which a test finds its own processes on the host. */
const uniqueSeconds = (): string => `60.${randomInt(1e9, 1e10)}`;
const python = (code: string): string => `python3 -c '${code}'`;

describe.each(SERVERS)("a sandbox of a server that is $who", ({ uid }) => {
  beforeEach((context) => needs(["bwrap", "python3"], context));
  const run = (script: string, job: Partial<Job> = {}): Promise<readonly string[]> =>
    startJob({ script, ...job }, uid).ended;

  test("has its folder, its output streams and its exit code as outside", async () => {
    const script = 'cat given; touch made; echo "$WORKING_DIR"; pwd; echo out >/dev/stdout; exit 7';
    const { ended, folder } = startJob({ script }, uid);
    expect(await ended).toEqual(["given", `${folder}/attempt`, `${folder}/attempt`, "out", "exit 7"]);
    expect(await run("echo oops >/dev/stderr; kill -9 $$")).toEqual(["! oops", "exit 137"]);
    expect(await run("bash -c 'exec > >(sleep 0.02; cat); echo late'")).toEqual(["late", "exit 0"]);
  });

  test("has the script's variables exactly, and none of the server's", async () => {
    const env = { TEXT: "a 'b' \"c\" ${V0} \\n #d", EMPTY: "" };
    const lines = await run("env; cat /proc/[0-9]*/environ | tr '\\0' '\\n'", { env, workerEnv: { KEY: "hush" } });
    expect(lines).toEqual(expect.arrayContaining([`TEXT=${env.TEXT}`, "EMPTY=", "HOME=/tmp", "exit 0"]));
    expect(lines.filter((line) => /hush|^JOB=/.test(line))).toEqual([]);
  });

  test("applies the script's variables to the script alone, and keeps them off the host's command lines", async () => {
    const secret = randomUUID();
    const env = { SECRET: secret, LD_PRELOAD: "/no/such.so", PATH: "/usr/bin:/bin:/nowhere" };
    const { lines, worker, ended } = startJob({ script: "echo ready; unset LD_PRELOAD; sleep 60", env }, uid);
    await expect.poll(() => lines, PATIENTLY).toContain("ready");
    expect(processesWith(secret)).toEqual([]);
    worker.kill();
    // The loader complains once for each program that is started with it.
    expect((await ended).filter((line) => line.includes("LD_PRELOAD"))).toHaveLength(1);
  });

  test("sees no other attempt, no process of the host and no network but its own", async () => {
    const script = "ls ..; ls -d /root /home /var /sys /etc/shadow 2>/dev/null; grep -l node /proc/*/comm; id -un";
    expect(await run(`${script}; grep -o '[a-z0-9]*:' /proc/net/dev`)).toEqual(["attempt", "sandbox", "lo:", "exit 0"]);
  });

  test("gets no file that the server has open", async () => {
    expect(await run("ls /proc/$$/fd; ls /proc/1/fd/200 2>/dev/null; true")).toEqual(["0", "1", "2", "exit 0"]);
  });

  test("sees a shown folder, but not the data folder or the home in it, nor what is root's alone", async () => {
    const shown = openScratch();
    for (const name of ["data", "home", "closed/data", "open"]) {
      mkdirSync(join(shown, name), { recursive: true });
      writeFileSync(join(shown, name, "file"), `${name}\n`);
    }
    if (IS_ROOT) writeFileSync(join(shown, "open", "key"), "key\n", { mode: 0o640 });
    const link = join(openScratch(), "link");
    symlinkSync(join(shown, "data"), link);
    const options = { shownPaths: [shown, join(shown, "data")], hiddenPaths: [link, join(shown, "closed/data")] };
    const script = `cd "${shown}"; exec 2>/dev/null; cat */file */*/file open/key; touch data/new || echo read-only`;
    expect(await run(script, { options, workerEnv: { HOME: join(shown, "home") } })).toEqual([
      "open",
      "read-only",
      "exit 0",
    ]);
  });

  test("can write only to its folder and to a /tmp of bounded size", async () => {
    const script = `exec 2>/dev/null
      for folder in / /usr /etc /dev . /tmp /dev/shm; do touch $folder/new && echo $folder; done
      for folder in /tmp /dev/shm; do head -c 3000000 /dev/zero >$folder/big || echo full; done`;
    const lines = await run(script, { options: { tmpMegabytes: 2 } });
    expect(lines).toEqual([".", "/tmp", "/dev/shm", "full", "full", "exit 0"]);
  });

  test("has no capabilities, a system call filter and no user namespaces of its own", async () => {
    const script = `grep -E '^(CapEff|CapBnd|NoNewPrivs|Seccomp):' /proc/self/status | cut -f2
      unshare --user true 2>/dev/null || echo refused
      ${python("import ctypes; c = ctypes.CDLL(None, use_errno=True); c.ptrace(0, 0, 0, 0); print(ctypes.get_errno())")}`;
    const none = "0".repeat(16);
    expect(await run(script)).toEqual([none, none, "1", "2", "refused", "38", "exit 0"]);
  });

  test("can open only the ordinary kinds of socket", async () => {
    const lines = await run(python("from socket import *; socket(); print(1); socket(AF_PACKET, SOCK_RAW)"));
    expect(lines).toEqual(expect.arrayContaining(["1", expect.stringContaining("Address family not supported")]));
  });

  test("stops at its own number of processes, whatever another sandbox has", async () => {
    const script = python(`
import subprocess, time
started = []
try:
  for _ in range(30): started.append(subprocess.Popen(["sleep", "20"]))
except OSError: pass
print(len(started)); time.sleep(1)`);
    for (const [count] of await Promise.all([1, 2].map(() => run(script, { options: { processes: 20 } })))) {
      expect(Number(count)).toBeGreaterThan(12);
      expect(Number(count)).toBeLessThan(20);
    }
  });

  test("is held to its memory, in one process or in several, and shared pages count once", async () => {
    const options = { memoryMegabytes: 100 };
    expect(await run(python("bytearray(150 << 20)"), { options })).toContain("! MemoryError");
    const hold = python('import time; held = b"x" * (60 << 20); time.sleep(20)');
    expect((await run(`${hold} & ${hold} & wait`, { options })).at(-1)).toMatch(/more than 100 MB.*MEMORY_MEGABYTES/);
    const share = python('import os, time; held = b"x" * (60 << 20); os.fork(); time.sleep(1)');
    expect(await run(share, { options })).toEqual(["exit 0"]);
  });

  test("leaves nothing running when the script ends", async () => {
    const seconds = uniqueSeconds();
    expect(await run(`setsid env -i sleep ${seconds} >/dev/null 2>&1 &`)).toEqual(["exit 0"]);
    expect(processesWith(seconds)).toEqual([]);
  });

  test.for(["SIGTERM", "SIGKILL"] as const)("ends whole when its worker gets %s", async (signal) => {
    const seconds = uniqueSeconds();
    const stubborn = `(trap '' TERM; setsid env -i sleep ${seconds} >/dev/null 2>&1 &)`;
    const { lines, worker, ended } = startJob(
      { script: `trap 'echo bye' TERM; ${stubborn}; sleep 60 & echo ready; wait` },
      uid,
    );
    await expect.poll(() => lines, PATIENTLY).toContain("ready");
    const sandboxed = processesWith(seconds).filter((pid) => statSync(`/proc/${pid}`).uid !== 0);
    expect(sandboxed.length).toBeGreaterThan(2);
    worker.kill(signal);
    expect(await ended).toEqual(signal === "SIGTERM" ? ["ready", "bye", "stopped"] : ["ready"]);
    await expect.poll(() => processesWith(seconds), PATIENTLY).toEqual([]);
  });

  test("has its folder removed despite locked and deep folders, and no symlink is followed", async () => {
    const outside = openScratch();
    writeFileSync(join(outside, "kept"), "");
    const before = statSync(outside);
    const deep = python('import os\nfor _ in range(60): os.mkdir("d" * 100); os.chdir("d" * 100)');
    const script = `mkdir -p a/b; ln -s "${outside}" link; ln -s "${outside}" a/b/link; ${deep}; chmod 0 a/b a .`;
    expect(await run(script)).toEqual(["exit 0"]);
    expect([readdirSync(outside), statSync(outside).ctimeMs]).toEqual([["kept"], before.ctimeMs]);
  });

  test("is refused, with the reason and the remedy, where none can be made", async () => {
    expect(await run("echo ran", { options: { hiddenPaths: ["/usr"] } })).toEqual([
      expect.stringMatching(/not trusted.*none can be made here \(bwrap: .*setTenantTrust/),
    ]);
    expect(await run("echo ran", { options: { cgroup: openScratch() } })).toEqual([
      expect.stringContaining("MILLRACE_SANDBOX_CGROUP must name a version 2 cgroup"),
    ]);
  });
});

test("a sandbox joins a cgroup with its limits, for which a plain folder stands in", async (context) => {
  needs(["bwrap"], context);
  const cgroup = openScratch();
  writeFileSync(join(cgroup, "cgroup.subtree_control"), "");
  const options = { cgroup, memoryMegabytes: 100, processes: 20 };
  expect(await startJob({ script: "ulimit -d", options }).ended).toEqual(["unlimited", "exit 0"]);
  const own = join(cgroup, String(readdirSync(cgroup).find((name) => name.startsWith("sandbox-"))));
  const values = ["memory.max", "pids.max", "cgroup.procs"].map((name) => readFileSync(join(own, name), "utf8"));
  expect(values).toEqual([String(100 << 20), "20", expect.stringMatching(/^\d+\n$/)]);
});

test.each([
  ["sandbox: 12: exec: bwrap: not found", "install bubblewrap"],
  ["setpriv: failed to execute bwrap: No such file or directory", "install bubblewrap"],
  ["bwrap: Unknown option --disable-userns", "0.8 or later"],
  ["bwrap: setting up uid map: Permission denied", "user namespaces"],
  ["bwrap: Can't find source path /root/tmp/x: Permission denied", "TMPDIR"],
])("%s has a remedy", (complaint, remedy) => expect(remedyFor(complaint)).toContain(remedy));
