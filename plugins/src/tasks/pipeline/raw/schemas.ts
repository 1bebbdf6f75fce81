import { TaskFailure } from "@millrace/core";
import type { AvroType } from "../../../kafka/avro-schema.ts";
import { writeAvro } from "../../../kafka/avro-write.ts";
import { cellToData } from "../../sql/cells.ts";
import type { Cell } from "../../sql/driver.ts";
import { avroOf, conform, isAvro, Misfit } from "../avro.ts";
import type { StageContext } from "../stage.ts";
import type { RawProperties } from "./properties.ts";

const MAX_WARNINGS = 10;

/** The Avro schemas of what goes into a stage and comes out of it. */
export class Schemas {
  private readonly dropped = new Set<string>();

  private constructor(
    /** For the process. */
    readonly written: { readonly inputSchema: unknown; readonly schema: unknown; readonly sideOuts: object },
    private readonly inputs: readonly AvroType[],
    /** By the side output's id, and the main output's under no id. */
    private readonly outputs: ReadonlyMap<string | undefined, AvroType>,
    private readonly context: StageContext,
  ) {}

  static async of(stage: RawProperties, context: StageContext): Promise<Schemas> {
    const outputs = new Map<string | undefined, AvroType>();
    if (stage.schema !== undefined) outputs.set(undefined, await avroOf(stage.schema));
    for (const { id, schema } of stage.sideOuts)
      if (schema !== undefined) outputs.set(id, await avroOf(schema, `the schema of the side output "${id}"`));
    const given = [...new Set(context.inputs.map(({ schema = "" }) => schema))];
    const inputs = await Promise.all(given.filter(isAvro).map((schema) => avroOf(schema, "the schema of its input")));

    const parsed = (schema?: string): unknown => (schema === undefined ? null : JSON.parse(schema));
    const written = {
      inputSchema: parsed(given.length === 1 ? given.find(isAvro) : undefined),
      schema: parsed(stage.schema),
      sideOuts: Object.fromEntries(stage.sideOuts.map(({ id, schema }) => [id, parsed(schema)])),
    };
    return new Schemas(written, inputs, outputs, context);
  }

  fit(records: readonly Cell[], side?: string): readonly Cell[] | Misfit {
    const type = this.outputs.get(side);
    if (!type) return records;
    const whose = side === undefined ? "the output" : `the side output "${side}"`;
    const fitted = records.map((record) => conform(type, record, (path) => this.warn(whose, path)));
    const misfit = fitted.find((one) => one instanceof Misfit);
    return misfit ? new Misfit(`${whose} does not fit its schema: ${misfit.message}`) : (fitted as Cell[]);
  }

  /** An input record as Avro, in Base64. Undefined if it fits no input's schema. */
  encode(record: Cell): string | undefined {
    for (const type of this.inputs) {
      try {
        return writeAvro(type, cellToData(record)).toString("base64");
      } catch (error) {
        if (!(error instanceof TaskFailure)) throw error;
      }
    }
    return undefined;
  }

  private warn(whose: string, path: string): void {
    if (this.dropped.size >= MAX_WARNINGS) return;
    const warning = `The field "${path.replace(/\[\d+\]/g, "[]")}" is left out of ${whose}, whose schema lacks it.`;
    if (!this.dropped.has(warning)) this.context.abilities.log("WARN", warning);
    this.dropped.add(warning);
  }
}
