import { TaskFailure } from "@millrace/core";
import { chooseRunner } from "../../../runners/choose.ts";
import { pythonImage } from "../../scripts/python/properties.ts";
import { parseSqlSchema } from "../columns/sql-schema.ts";
import type { SqlField } from "../columns/sql-type.ts";
import { reasonOf } from "../runtime/course.ts";
import { defineStage, type Delivery, type Instance, type Part, type StageContext } from "../stage.ts";
import type { Copy } from "./call.ts";
import { columnsOfBatch } from "./frames.ts";
import { Launcher } from "./launcher.ts";
import { mapProperties } from "./properties.ts";
import { fetchZips } from "./resources.ts";
import { sift } from "./sift.ts";
import { DiskFailure, Spool } from "./spool.ts";
import { type History, WholeInput } from "./whole-input.ts";

/** A way to divide the input into calls. */
interface Scope {
  /** The records that Python is at work on. */
  readonly current?: Part;
  push(delivery: Delivery): Promise<void>;
  end?(): Promise<void>;
}

export const map = defineStage({
  role: "transform",
  timesItself: true,
  properties: mapProperties,

  async prepare(stage, context) {
    const { abilities, mode } = context;
    if (stage.scope === "input" && mode === "stream")
      throw new TaskFailure('"scope: input" needs an input that ends. Remove it, or use batch mode');
    const runner = await chooseRunner({ ...stage, containerImage: stage.image }, abilities, pythonImage(stage));
    if (!runner.hasChannel)
      throw new TaskFailure(`a map stage can't run on ${runner.type}. Use a process, Docker or Kubernetes`);
    const input = new Spool();
    const zips = await fetchZips(context, input).catch(async (error: unknown) => {
      await input.close();
      throw error;
    });
    const fields = stage.schema === undefined ? undefined : parseSqlSchema(stage.schema);
    const [launcher, expected] = [new Launcher({ stage, context, runner, zips, fields }), declaredBefore(context)];
    const history: History = {
      ...{ input, stored: new WeakSet(), lanes: new Set(), hasRaised: false, hasInput: false },
      ...{ isDivided: stage.parallelism !== undefined, log: abilities.log },
    };
    return {
      async open(lane) {
        const isFirst = !history.lanes.has(lane.index);
        history.lanes.add(lane.index);
        const copy = { lane, python: await launcher.start(lane), output: new Spool(), fields, expected };
        const isWhole = mode === "batch" && stage.scope !== "batch";
        return instanceOf(copy, isWhole ? new WholeInput(copy, history, isFirst) : eachBatch(copy));
      },
      close: () => input.close(),
    };
  },
});

function eachBatch(copy: Copy): Scope {
  return {
    push: async (delivery) =>
      sift(copy, delivery, await columnsOfBatch(delivery.batch, copy.expected), (part, call) => call.commit([part])),
  };
}

function instanceOf({ lane, python, output }: Copy, scope: Scope): Instance {
  const died = (error: unknown): void =>
    error instanceof DiskFailure ? lane.abort(error) : lane.died(reasonOf(error), scope.current);
  return {
    push: (delivery) => scope.push(delivery).catch(died),
    async end() {
      await scope.end?.().catch(died);
      await python.finish();
    },
    current: () => scope.current,
    async close() {
      await python.close();
      await output.close();
    },
  };
}

function declaredBefore({ inputs }: StageContext): SqlField[] {
  return inputs.flatMap(({ schema }) => {
    try {
      return schema === undefined ? [] : parseSqlSchema(schema);
    } catch {
      // It is an Avro schema, whose records carry their own types.
      return [];
    }
  });
}
