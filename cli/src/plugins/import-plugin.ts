import { pathToFileURL } from "node:url";
import type { AddedTypes } from "@millrace/services/catalog";
import { z } from "zod";
import { adoptTask } from "./adopt-task.ts";
import { HANDED, INTERFACE_VERSION } from "./handed.ts";
import type { Plugin } from "./interface.ts";
import type { Located } from "./locate.ts";

interface Exports {
  readonly default?: unknown;
  readonly interfaceVersion?: unknown;
}

const FORM = "a function such as ({ defineTask, z }) => ({ tasks: [...] })";

const method = z.custom((value) => typeof value === "function", "must be a function");
const schema = z.instanceof(z.ZodObject, { error: "must be made by z.object or z.strictObject" });
const described = z.object({
  type: z.string().regex(/^[a-z]\w*(\.\w+)+$/, "must be words with dots between, such as acme.text.Slug"),
  summary: z.string(),
  properties: schema.refine(({ shape }) => !("id" in shape || "type" in shape), `can't have "id" or "type"`),
  examples: z.array(z.object({ title: z.string(), properties: z.record(z.string(), z.unknown()) })),
});
const task = described.extend({ kind: z.literal("worker", "is wrong: use defineTask"), outputs: schema, run: method });
const trigger = z.discriminatedUnion(
  "kind",
  [
    described.extend({ kind: z.literal("polling"), outputs: schema, poll: method }),
    described.extend({ kind: z.literal("realtime"), outputs: schema, listen: method }),
  ],
  "is wrong: use definePollingTrigger or defineRealtimeTrigger",
);
const returned = z.strictObject({
  tasks: z.array(task).optional(),
  triggers: z.array(trigger).optional(),
  runners: z.array(described.extend({ run: method })).optional(),
});

/** Runs a plugin's code, and checks the form of what it gives. It throws an error that says what is wrong. */
export async function importPlugin({ name, file }: Located): Promise<AddedTypes> {
  const whole = await running(() => import(pathToFileURL(file).href) as Promise<Exports>);
  // CommonJS has all its exports under `default`.
  const exports = (typeof whole.default === "object" && (whole.default as Exports | null)) || whole;
  const { interfaceVersion = 1, default: plugin } = exports;
  if (typeof interfaceVersion !== "number" || !Number.isInteger(interfaceVersion))
    throw new Error("its interfaceVersion must be a whole number");
  if (interfaceVersion > INTERFACE_VERSION) {
    throw new Error(
      `it needs version ${interfaceVersion} of the plugin interface, and this Millrace has version ${INTERFACE_VERSION}. ` +
        "Upgrade Millrace, or install an older release of the plugin",
    );
  }
  if (typeof plugin !== "function") throw new Error(`its default export must be ${FORM}`);

  const types = await running(async () => (plugin as Plugin)(HANDED));
  const issues = returned.safeParse(types ?? {}).error?.issues ?? [];
  const faults = issues.map(({ path, message }) => `${z.core.toDotPath(path) || "its result"}: ${message}`);
  if (faults.length > 0) throw new Error(faults.join("; "));
  const { tasks = [], triggers = [], runners = [] } = (types ?? {}) as unknown as Partial<AddedTypes>;
  if (tasks.length + triggers.length + runners.length === 0)
    throw new Error(`it gives no tasks, triggers or runners. Its default export must be ${FORM}`);
  return { name, tasks: tasks.map(adoptTask), triggers, runners };
}

async function running<T>(code: () => Promise<T>): Promise<T> {
  try {
    return await code();
  } catch (cause) {
    const frame = cause instanceof Error ? /^\s+(at .*)/m.exec(cause.stack ?? "")?.[1] : undefined;
    const place = frame === undefined || frame.includes("node:") ? "" : `, ${frame}`;
    const hint = /millrace\/plugin|package 'millrace'/.test(String(cause))
      ? `. Import only types from millrace/plugin: the rest is handed to the default export, ${FORM}`
      : "";
    throw new Error(`it threw as it was loaded: ${String(cause)}${place}${hint}`, { cause });
  }
}
