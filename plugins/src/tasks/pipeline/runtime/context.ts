import type { Abilities } from "@millrace/core";
import type { StageConfig, StageProperties } from "../properties.ts";
import type { Pipeline } from "../schema.ts";
import type { StageContext } from "../stage.ts";

/** What a stage is told of the pipeline around it. */
export function contextOf(
  pipeline: Pipeline,
  stage: StageProperties,
  abilities: Abilities,
  addFile: StageContext["addFile"],
): StageContext {
  const inputs = pipeline.dag.flatMap((other) =>
    [other, ...(other.sideOuts ?? [])]
      .filter(({ out }) => out.includes(stage.id))
      .map(({ schema }) => ({ id: other.id, type: other.type, schema })),
  );
  return {
    abilities: { ...abilities, log: (level, message) => abilities.log(level, `[${stage.id}] ${message}`) },
    mode: pipeline.mode,
    config: configOf(pipeline.globalConfig ?? {}, stage.globalConfig ?? {}),
    extraResources: pipeline.extraResources,
    inputs,
    holdsUnacknowledged: pipeline.mode === "stream" || pipeline.dag.some(({ type }) => type === "nats-source"),
    addFile,
  };
}

function configOf(shared: StageConfig, own: StageConfig): StageConfig {
  return { store: over(shared.store, own.store), sideStream: over(shared.sideStream, own.sideStream) };
}

function over<Settings extends object>(under?: Settings, top?: Settings): Settings | undefined {
  if (!under || !top) return top ?? under;
  return { ...under, ...Object.fromEntries(Object.entries(top).filter(([, value]) => value !== undefined)) };
}
