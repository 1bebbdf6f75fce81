import { killExecution } from "@millrace/services";
import { expect, onTestFinished, test } from "vitest";
import { DockerStandIn } from "../../plugins/test/runners/docker-stand-in.ts";
import { eventually, openInstallation, shell } from "./installation.ts";

test("a container outlives a stopped worker and a lost lease, but not a retry or a kill", async (context) => {
  const engine = await new DockerStandIn().start();
  onTestFinished(() => engine.stop());
  const tuning = { leaseTime: 600_000, runners: { docker: { host: engine.tcpHost } } };
  const { app, actor, start, addWorker, finished, log } = await openInstallation("postgres", context, tuning);
  const retry = ", retry: { type: constant, interval: PT0S, maxAttempts: 2 }";
  const id = await start(`tasks: [${shell("long", "echo began {{ taskrun.attemptsCount }}; sleep 600", retry)}]`);
  const beginnings = () => eventually(async () => (await log(id)).filter((line) => line.startsWith("began")));

  const first = await addWorker();
  await beginnings().toEqual(["began 0"]);
  await first.stop();
  // With one place, the third attempt can begin only once the second has let go.
  await addWorker({ concurrency: 1 });
  await beginnings().toEqual(["began 0", "began 0"]);
  await app.database.of("main").leases.renew(id, { taskRun: 1, attempt: 2 }, Date.now() - 1);
  await beginnings().toEqual(["began 0", "began 0", "began 0"]);
  expect(engine.created).toMatchObject([{ State: { Running: true } }]);

  await engine.created[0].process.signal("SIGKILL");
  await beginnings().toEqual(["began 0", "began 0", "began 0", "began 3"]);
  expect(engine.created[1].Name).not.toBe(engine.created[0].Name);
  await killExecution(app, actor, id);
  expect([(await finished(id)).state, engine.containers.size]).toEqual(["KILLED", 0]);
});

test("flows run scripts and docker.Run in containers, with their files and outputs", async (context) => {
  const engine = await new DockerStandIn().start();
  onTestFinished(() => engine.stop());
  const tuning = { runners: { docker: { host: engine.tcpHost } } };
  const { start, addWorker, finished, log } = await openInstallation("postgres", context, tuning);
  await addWorker();
  const id = await start(`
tasks:
  - id: make
    type: io.kestra.plugin.scripts.shell.Script
    taskRunner:
      type: io.kestra.plugin.scripts.runner.docker.Docker
      cpu: { cpus: 1 }
      memory: { memory: 512Mb, memorySwap: -1 }
    inputFiles: { in.txt: quiet }
    outputFiles: [out.txt]
    script: tr a-z A-Z < in.txt > out.txt
  - id: use
    type: io.kestra.plugin.docker.Run
    containerImage: alpine
    inputFiles: { in.txt: "{{ outputs.make.outputFiles['out.txt'] }}" }
    outputFiles: [copy.txt]
    commands: [cp, in.txt, copy.txt]
  - { id: own, type: docker.Run, containerImage: alpine }
  - id: show
    type: docker.Run
    containerImage: alpine
    inputFiles: { in.txt: "{{ outputs.use.outputFiles['copy.txt'] }}" }
    commands: [cat, in.txt]
  - id: shared
    type: core.flow.WorkingDirectory
    tasks:
      - ${shell("leave", "echo passed on > note")}
      - { id: find, type: docker.Run, containerImage: alpine, commands: [cat, note] }
  - { id: fail, type: docker.Run, containerImage: alpine, commands: [sh, -c, exit 3] }`);
  expect((await finished(id)).error).toBe('task "fail": the container failed with exit code 3');
  expect(await log(id)).toEqual(expect.arrayContaining(["the image's own command", "QUIET", "passed on"]));
  expect(engine.created.slice(0, 2).map(({ Config }) => [Config.Image, Config.Entrypoint])).toEqual([
    ["ubuntu", [""]],
    ["alpine", undefined],
  ]);
});

test("a WorkingDirectory's cache reaches containers whole, and one that starts over leaves none running", async (context) => {
  const engine = await new DockerStandIn().start();
  onTestFinished(() => engine.stop());
  const tuning = { runners: { docker: { host: engine.tcpHost } } };
  const { app, actor, start, addWorker, finished, log } = await openInstallation("postgres", context, tuning);
  const first = await addWorker();
  const install = (
    target: string,
  ) => `mkdir -p lib/.bin; echo 'echo works' > lib/tool; chmod 750 lib/tool; touch lib/key; chmod 600 lib/key
    ln -s ../tool lib/.bin/near; ln -s ${target} lib/.bin/far; echo installed`;
  const use = "lib/.bin/near; lib/.bin/far; readlink lib/.bin/near; stat -c %a lib/tool lib/key";
  // The stand-in keeps each copied folder at a path of its own, so only a mounted one can hold an absolute link.
  for (const [strategy, target] of Object.entries({ MOUNT: "$PWD/lib/tool", VOLUME: "near" })) {
    const runner = `, taskRunner: { type: scripts.runner.docker.Docker, fileHandlingStrategy: ${strategy} }`;
    const tasks = [shell("install", `if [ ! -e lib ]; then ${install(target)}; fi`, runner), shell("use", use, runner)];
    const run = async () => {
      const id = await start(
        `tasks: [{ id: ${strategy}, type: core.flow.WorkingDirectory, cache: { patterns: ["lib/**"] }, tasks: [${tasks.join()}] }]`,
      );
      expect((await finished(id)).error).toBeUndefined();
      return (await log(id)).filter((line) => /^(installed|works|\.\.\/tool|\d+|The cache.*)$/.test(line)).sort();
    };
    const seen = ["../tool", "600", "750"];
    expect(await run()).toEqual([...seen, "The cache was saved.", "installed", "works", "works"]);
    expect(await run()).toEqual([...seen, "The cache was restored.", "works", "works"]);
  }
  expect(engine.created).toHaveLength(8);

  const long = shell("long", "echo began; sleep 600");
  const id = await start(`tasks: [{ id: dir, type: core.flow.WorkingDirectory, tasks: [${long}] }]`);
  const beginnings = () => eventually(async () => (await log(id)).filter((line) => line === "began"));
  await beginnings().toHaveLength(1);
  await first.stop();
  expect(engine.containers.size).toBe(0);
  await addWorker();
  await beginnings().toHaveLength(2);
  await app.stepper.submit(actor.tenant, id, { type: "effectDue", taskRun: 1, kind: "lease", serial: 2 });
  await beginnings().toHaveLength(3);
  await killExecution(app, actor, id);
  await finished(id);
  await eventually(() => engine.containers.size).toBe(0);
});
