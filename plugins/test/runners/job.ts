import { randomUUID } from "node:crypto";
import { type Abilities, Interrupted, type Job, type RunnerSettings } from "@millrace/core";
import { expect, onTestFinished } from "vitest";
import { z } from "zod";
import { createProcessRunner, createTcpClient } from "../../src/index.ts";
import { runJob, runnerProperties } from "../../src/runners/choose.ts";
import { scratch } from "../processes.ts";
import { ORIGIN, OUTPUT_LIMIT } from "../tasks/attempt.ts";

export const schema = z.strictObject(runnerProperties);

export interface Setup extends Partial<Job> {
  settings?: RunnerSettings;
  origin?: Partial<Abilities["origin"]>;
  now?: () => number;
}

/** A shell script's job, and what a runner needs for it. Its lines are `stdout text`, and the runner's `LEVEL text`. */
export function prepareJob(script: string, { settings = {}, origin, now = Date.now, ...job }: Setup = {}) {
  const [lines, logs] = [[], []] as string[][];
  const controller = new AbortController();
  const { signal } = controller;
  const workingDir = job.workingDir ?? scratch();
  const runner = createProcessRunner({ maxLineBytes: OUTPUT_LIMIT.bytes });
  onTestFinished(() => runner.close());
  const abilities = {
    ...{ runner, signal, now, runnerSettings: settings, outputLimit: OUTPUT_LIMIT },
    origin: { ...ORIGIN, tryId: randomUUID(), ...origin },
    tcp: createTcpClient({ allowPrivateAddresses: origin?.trusted ?? true }),
    log: (level, message) => void (level !== "DEBUG" && logs.push(`${level} ${message}`)),
    unpackLimit: { bytes: 100_000_000, description: "the limit of the test" },
  } as Abilities;
  const onLine = (stream: string, line: string) => void lines.push(`${stream} ${line}`);
  const whole = {
    argv: ["/bin/sh", "-c", script] as const,
    env: {},
    outputFiles: [],
    workingDir,
    signal,
    onLine,
    ...job,
  };
  return { whole, abilities, lines, logs, workingDir, controller };
}

/** Runs it wherever the properties say. */
export function startJob(properties: object, script: string, setup?: Setup) {
  const { whole, abilities, lines, logs, workingDir, controller } = prepareJob(script, setup);
  const result = runJob(schema.parse(properties), whole, abilities, "busybox");
  result.catch(() => undefined);
  return {
    ...{ result, lines, logs, workingDir },
    printed: (line: string) => expect.poll(() => lines, { timeout: 30_000, interval: 10 }).toContain(`stdout ${line}`),
    async interrupt(by: Interrupted["by"]) {
      const reason = new Interrupted(by, by);
      controller.abort(reason);
      await expect(result).rejects.toBe(reason);
    },
  };
}
