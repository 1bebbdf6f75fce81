import { parse } from "node:path";
import { childOf, hasKey, nearest, type Node, readDocument, roughText } from "../document.ts";
import type { Conversion, Finding, Format, ImportOptions, Place, Where } from "../format.ts";
import { idFrom } from "../ids.ts";
import { Passwords } from "../passwords.ts";
import { type Code, Masking } from "./masking.ts";
import { Params } from "./params.ts";
import { MapReader, type Pipeline } from "./reading.ts";
import { Steps, whereInStep } from "./steps.ts";
import { triggersOf } from "./triggers.ts";
import { shapingTag, unroll } from "./unrolling.ts";

const METADATA = ["name", "params", "schedule", "start_pipeline_at_start", "allow_api_trigger"];

export const dockerPipeline: Format = {
  name: "docker-pipeline",
  takes: "a docker-pipeline file, with steps",
  async recognises(path) {
    const text = /\.py$/i.test(path) ? "" : await roughText(path);
    return (
      hasKey(text, "steps") && !hasKey(text, "tasks") && (hasKey(text, "metadata") || /\bimage["']? *:/.test(text))
    );
  },
  convert,
};

async function convert(path: string, options: ImportOptions): Promise<Conversion> {
  const { limits } = options;
  const masking = new Masking();
  const read: { source: string; shaper?: Code } = { source: "" };
  const { root, placeOf, findings } = await readDocument(path, limits, (source) => {
    const masked = masking.mask(source);
    Object.assign(read, { source, shaper: shapingTag(masked, masking, limits) });
    return read.shaper ? unroll(masked, masking, source, limits) : masked;
  });
  if (!root) {
    const unmasked = findings.map((finding) => ({ ...finding, message: masking.unmask(finding.message) }));
    return { flows: [], files: [], needs: [], findings: unmasked };
  }
  const params = new Params(childOf(childOf(root, "metadata"), "params"), masking, read.source, limits);
  const pipeline: Pipeline = { masking, params, placeOf, findings: [] };
  if (read.shaper) {
    const message =
      "tags that shape the file were run once, with the default params. Inputs change values, but not which steps there are";
    pipeline.findings.push({ severity: "NOTE", ...placeOf(root), line: read.shaper.line, message });
  }
  return convertPipeline(pipeline, root, parse(path).name, options);
}

function convertPipeline(pipeline: Pipeline, root: Node, fileName: string, options: ImportOptions): Conversion {
  const { masking, params, placeOf } = pipeline;
  const top = new MapReader(pipeline, root).expect("a pipeline", ["steps", "metadata"]);
  const metadata = new MapReader(pipeline, top.get("metadata")).expect('"metadata"', METADATA);
  if ((metadata.get("params")?.kind ?? "map") !== "map") metadata.say("ERROR", "params", '"params" must be a map');
  const name = metadata.fixed("name");
  const id = idFrom(name ?? fileName, idFrom(fileName, "pipeline"));

  const passwords = new Passwords(id, options.onSecret, (value) => masking.codesIn(value).length === 0);
  const [list, steps] = [top.get("steps"), new Steps(pipeline, passwords)];
  const tasks = (list?.kind === "list" ? list.items : []).map((step) => steps.taskOf(step));
  if (tasks.length === 0) top.say("ERROR", "steps", '"steps" must be a list with at least one step');
  for (const [param, place] of steps.firstUses) {
    const message = `"${param}" has no default in metadata.params, so it is an input that every execution must be given`;
    pipeline.findings.push({ severity: "NOTE", ...place, message });
  }
  const inputs = params.inputs({ passwords, placeOf, textOf: ({ text }) => masking.unmask(text) });
  const document = {
    id,
    namespace: options.namespace,
    description: name === id ? undefined : name,
    inputs: inputs.length > 0 ? inputs : undefined,
    tasks,
    ...triggersOf(metadata),
  };

  const findings = pipeline.findings.map(({ severity, ...finding }): Finding => {
    return { ...finding, flow: id, severity: severity === "NOTE" ? severity : "UNCONVERTED" };
  });
  if (pipeline.findings.some(({ severity }) => severity === "ERROR"))
    return { flows: [], files: [], needs: [], findings };
  const placeInSource = ([part, index = 0, ...rest]: Where): Place => {
    if (part === "tasks") return placeOf(nearest(root, ["steps", index, ...whereInStep(rest)]));
    const where = part === "inputs" ? ["params", [...params.declared.keys()][Number(index)] ?? ""] : ["schedule"];
    return placeOf(nearest(root, ["metadata", ...where]));
  };
  const flow = { document, source: placeOf(root), tasks: Object.fromEntries(steps.ids), placeOf: placeInSource };
  return { flows: [flow], files: [], needs: passwords.needs, findings };
}
