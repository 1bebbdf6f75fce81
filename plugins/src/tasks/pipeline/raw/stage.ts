import { defineStage } from "../stage.ts";
import { RawFunction } from "./function.ts";
import { LiveInstance } from "./live-instance.ts";
import { rawProperties } from "./properties.ts";
import { WindowedInstance } from "./windowed-instance.ts";

export const raw = defineStage({
  role: "transform",
  timesItself: true,
  properties: rawProperties,

  async prepare(stage, context) {
    const fn = await RawFunction.of(stage, context);
    const window = stage.window ?? (fn.program.runner.hasChannel ? undefined : rawProperties.shape.window.parse({}));
    return {
      open: (lane) => (window ? new WindowedInstance(fn, lane, window) : LiveInstance.open(fn, lane)),
      close: () => Promise.resolve(fn.downloads?.close()),
    };
  },
});
