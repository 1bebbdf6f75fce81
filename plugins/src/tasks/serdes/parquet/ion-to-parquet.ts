import { setImmediate } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { defineTask, TaskFailure } from "@millrace/core";
import { z } from "zod";
import { readIonCells } from "../../../files/cell-stream.ts";
import { source } from "../../storage/properties.ts";
import { ionAt, textAt } from "../reading.ts";
import { converted, countRecords } from "../writing.ts";
import { avroFields } from "./avro-shape.ts";
import { inferFields } from "./inferred-shape.ts";
import { elementsOf } from "./shape.ts";
import { conversionProperties, rowConverter } from "./values.ts";

/** A row group is held in memory and encoded in one go, during which the worker does nothing else. */
const [MAX_GROUP_BYTES, MAX_GROUP_VALUES, PAGE_BYTES] = [4 * 1024 * 1024, 200_000, 1024 * 1024];

export const ionToParquet = defineTask({
  type: "serdes.parquet.IonToParquet",
  summary: "Turn Ion rows into a Parquet file.",
  properties: z.strictObject({
    from: source,
    schema: z
      .string()
      .optional()
      .describe("An Avro schema, as JSON. By default the types are inferred from all the rows."),
    compressionCodec: z
      .enum(["UNCOMPRESSED", "SNAPPY", "GZIP", "ZSTD"])
      .default("GZIP")
      .describe("How pages are compressed."),
    parquetVersion: z
      .enum(["V1", "V2"])
      .default("V2")
      .describe("Pages are always of version 2, so `V1` gives a warning."),
    rowGroupSize: z.int().min(1).default(MAX_GROUP_BYTES).describe("The Ion bytes in a row group, up to 4 MiB."),
    pageSize: z.int().min(1).default(PAGE_BYTES).describe("The bytes in a page."),
    dictionaryPageSize: z.int().min(1).default(PAGE_BYTES).describe("The most bytes in a column's dictionary."),
    onBadLines: z.enum(["ERROR", "WARN", "SKIP"]).default("ERROR").describe("For a row that does not fit the schema."),
    ...conversionProperties,
  }),
  outputs: converted,
  examples: [{ title: "Infer the columns", properties: { from: "{{ inputs.file }}", compressionCodec: "SNAPPY" } }],

  async run({ from, schema, compressionCodec: codec, rowGroupSize, pageSize, onBadLines, ...options }, abilities) {
    const { log, signal } = abilities;
    if (options.parquetVersion === "V1") log("WARN", "The file is written with pages of version 2, not V1.");
    if (rowGroupSize > MAX_GROUP_BYTES)
      log("WARN", `Row groups are kept to ${MAX_GROUP_BYTES} bytes, less than rowGroupSize.`);
    const fields = schema === undefined ? await inferFields(ionAt(from, abilities), log) : avroFields(schema);
    const convert = rowConverter(fields, options);
    const { ByteWriter, ParquetWriter } = await import("hyparquet-writer");
    const bytes = new ByteWriter();
    const file = new ParquetWriter({
      writer: bytes,
      codec,
      schema: elementsOf("schema", { type: "record", fields, optional: false }),
      compressors: { GZIP: (page) => gzipSync(page, { level: 3 }), ...(codec === "ZSTD" && { ZSTD: await zstd() }) },
    });
    const columnData = fields.map(({ name }) => ({ name, data: [] as unknown[], offsetIndex: false }));
    let [number, size, heldRows, heldValues, heldBytes] = [0, 0, 0, 0, 0];

    async function* counted(): AsyncGenerator<string> {
      for await (const text of textAt(from, "utf-8", abilities)) {
        heldBytes += text.length;
        yield text;
      }
    }
    const drain = (): Uint8Array => {
      const written = new Uint8Array(bytes.getBuffer());
      bytes.index = 0;
      return written;
    };
    async function writeGroup(): Promise<Uint8Array> {
      await file.write({
        columnData,
        rowGroupSize: MAX_GROUP_VALUES,
        pageSize,
        dictionarySize: options.dictionaryPageSize,
      });
      for (const column of columnData) column.data = [];
      [size, heldRows, heldValues, heldBytes] = [size + heldRows, 0, 0, 0];
      await setImmediate();
      signal.throwIfAborted();
      return drain();
    }
    async function* content(): AsyncGenerator<Uint8Array> {
      for await (const rows of readIonCells(counted())) {
        for (const row of rows) {
          try {
            number++;
            const values = convert(row);
            values.forEach((value, index) => columnData[index]?.data.push(value));
            [heldRows, heldValues] = [heldRows + 1, heldValues + countValues(values)];
          } catch (error) {
            if (!(error instanceof TaskFailure)) throw error;
            if (onBadLines === "ERROR") throw new TaskFailure(`row ${number}: ${error.message}`);
            if (onBadLines === "WARN") log("WARN", `Left out row ${number}: ${error.message}.`);
          }
          if (heldValues >= MAX_GROUP_VALUES) yield await writeGroup();
        }
        if (heldBytes >= Math.min(rowGroupSize, MAX_GROUP_BYTES)) yield await writeGroup();
      }
      yield await writeGroup();
      await file.finish();
      yield drain();
    }
    const { uri } = await abilities.files.save("rows.parquet", content());
    return { uri, size: countRecords(size, abilities) };
  },
});

/** Each item of a list, a map or a record takes as long to encode as a value of a plain column. */
function countValues(value: unknown): number {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return 1;
  let count = 0;
  for (const item of value instanceof Map ? value.values() : Object.values(value)) count += countValues(item);
  return count || 1;
}

let loadingZstd: Promise<(page: Uint8Array) => Uint8Array> | undefined;

function zstd(): Promise<(page: Uint8Array) => Uint8Array> {
  return (loadingZstd ??= import("@bokuweb/zstd-wasm").then(async ({ init, compress }) => {
    await init();
    return (page) => compress(page, 3);
  }));
}
