import { randomBytes } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { afterAll, describe, expect, test } from "vitest";
import { chooseRunner } from "../../src/runners/choose.ts";
import { startLive } from "../../src/runners/live.ts";
import { DockerStandIn } from "./docker-stand-in.ts";
import { prepareJob, schema } from "./job.ts";
import { KubernetesStandIn, TOKEN } from "./kubernetes-stand-in.ts";

const [engine, cluster] = await Promise.all([new DockerStandIn().start(), new KubernetesStandIn().start()]);
afterAll(() => Promise.all([engine.stop(), cluster.stop()]));
const config = { masterUrl: cluster.url, caCertData: btoa(cluster.certificate.cert), oauthToken: TOKEN };

describe.each([
  { type: "core.runner.Process" },
  { type: "scripts.runner.docker.Docker" },
  { type: "ee.kubernetes.runner.Kubernetes", config },
])("a live process on $type", (taskRunner) => {
  async function start(script: string) {
    const { whole, abilities, lines } = prepareJob(script, { settings: { docker: { host: engine.unixHost } } });
    const runner = await chooseRunner(schema.parse({ taskRunner }), abilities, "busybox");
    return { live: await startLive(runner, whole), lines };
  }

  test("gets and gives any bytes, apart from its log, and ends with its input", async () => {
    const { live, lines } = await start('echo logged; cat "$MILLRACE_CHANNEL_IN" > "$MILLRACE_CHANNEL_OUT"; exit 3');
    const sent = randomBytes(1_000_000);
    const written = live.write(sent);
    const heard: Buffer[] = [];
    let finished;
    for await (const chunk of live.output) {
      heard.push(chunk);
      if (heard.reduce((sum, { length }) => sum + length, 0) === sent.length) finished ??= live.finish();
    }
    await written;
    expect(Buffer.concat(heard).equals(sent)).toBe(true);
    expect(await finished).toMatchObject({ exitCode: 3 });
    expect(lines).toEqual(["stdout logged"]);
  });

  test("that never opens its channel leaves nobody waiting", async () => {
    const { live } = await start("exit 4");
    await live.write(randomBytes(1_000_000));
    expect(await buffer(live.output)).toHaveLength(0);
    expect(await live.finish()).toMatchObject({ exitCode: 4 });
  });

  test("is gone once it has been stopped", async () => {
    const { live } = await start('exec > "$MILLRACE_CHANNEL_OUT"; echo up; exec sleep 600');
    expect(String((await live.output[Symbol.asyncIterator]().next()).value)).toBe("up\n");
    await live.stop();
    await expect(live.finish()).rejects.toThrow("the process was stopped");
    expect([...engine.containers, ...cluster.pods]).toEqual([]);
  });
});
