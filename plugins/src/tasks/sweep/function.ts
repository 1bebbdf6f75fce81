import { type Abilities, type Data, defineTask, printJson } from "@millrace/core";
import { z } from "zod";
import { OWN_PREFIX } from "../../files/staging.ts";
import { readShipped } from "../../shipped-files.ts";
import { shellWord } from "../scripts/invocation.ts";
import { scriptProperties } from "../scripts/properties.ts";
import { pythonImage, pythonProperties } from "../scripts/python/properties.ts";
import { runScript } from "../scripts/run-script.ts";
import { eventProperty, outputsOf, ownOutputs } from "./exchange.ts";

const CALLER = `${OWN_PREFIX}sweep/call.py`;
const REQUEST = `${OWN_PREFIX}sweep/request.json`;

export const sweepFunction = defineTask({
  type: "sweep.Function",
  summary: "Call `handler(event, context)` in a Python file. The dict that it returns is the task's outputs.",
  properties: z.strictObject({
    file: z.string().describe("The Python file, among the namespace files or the input files."),
    event: eventProperty,
    ...pythonProperties,
    ...scriptProperties.omit({ outputFiles: true, outputDirectory: true }).shape,
  }),
  outputs: ownOutputs,
  examples: [
    {
      title: "Call the handler in tiles.py",
      properties: { file: "tiles.py", event: { static_input: { zoom: 4 } }, namespaceFiles: { include: ["tiles.py"] } },
    },
  ],

  async run(given, abilities) {
    const { executionId, taskId, attempt } = abilities.origin;
    const request = new Map<string, Data>([
      ["event", new Map(Object.entries(given.event))],
      ["id", `${executionId}-${taskId}-${attempt}`],
    ]);
    const script = {
      image: pythonImage(given),
      commands: [`python -B ${CALLER} ${shellWord(given.file)} ${REQUEST}`],
      files: { [CALLER]: await readShipped("python/millrace_sweep.py"), [REQUEST]: printJson(request) },
      python: given,
    };
    // The result comes after a line break of its own.
    const log: Abilities["log"] = (level, message) => (message === "" ? undefined : abilities.log(level, message));
    return outputsOf(runScript(script, { ...given, outputFiles: [], outputDirectory: false }, { ...abilities, log }));
  },
});
