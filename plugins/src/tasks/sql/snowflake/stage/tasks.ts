import { createGunzip, createGzip } from "node:zlib";
import { type Abilities, defineTask, TaskFailure } from "@millrace/core";
import { z } from "zod";
import { boundedBy } from "../../../../files/bounded.ts";
import { through } from "../../../../files/byte-streams.ts";
import { withoutSecrets, withSession } from "../../session.ts";
import { snowflake } from "../driver.ts";
import type { SnowflakeSession } from "../session.ts";
import { type SnowflakeProperties, snowflakeProperties } from "../settings.ts";
import { getFile, literal, putFile, type Transfer } from "./transfer.ts";

const stageName = z.string().min(1).describe("Such as `@db.schema.stage`, `@%table` or `@~`. The `@` is optional.");

export const snowflakeUpload = defineTask({
  type: "jdbc.snowflake.Upload",
  summary: "Put a file in a Snowflake stage.",
  properties: snowflakeProperties.extend({
    from: z.string().describe("The address of the file."),
    stageName,
    prefix: z.string().describe("The folder in the stage."),
    fileName: z.string().min(1).describe("The name that it gets there. A file of that name is replaced."),
    compress: z.boolean().default(true).describe("Compress it with gzip, and add `.gz` to its name."),
  }),
  outputs: z.object({ uri: z.string().describe("Its path in the stage.") }),
  examples: [
    {
      title: "Stage a file of orders",
      properties: {
        ...snowflake.example,
        ...{ from: "{{ inputs.file }}", stageName: "@SHOP.PUBLIC.INCOMING", prefix: "orders", fileName: "today.csv" },
      },
    },
  ],

  async run(properties, abilities) {
    const { from, prefix, fileName, compress } = properties;
    const uri = `${prefix.replace(/\/+$/, "")}/${fileName}${compress ? ".gz" : ""}`;
    const [folders, name] = [uri.slice(0, uri.lastIndexOf("/")), uri.slice(uri.lastIndexOf("/") + 1)];
    const { body } = await abilities.files.open(from);
    const target = locationOf(properties.stageName, folders);
    const text = `PUT ${literal(`file://${name}`)} ${target} AUTO_COMPRESS = FALSE OVERWRITE = TRUE`;
    return withTransfer(text, properties, abilities, async (session, transfer) => {
      const folder = await abilities.workingDir();
      await putFile(session, transfer, { name, folder, body: () => (compress ? through(body, createGzip) : body) });
      return { uri };
    });
  },
});

export const snowflakeDownload = defineTask({
  type: "jdbc.snowflake.Download",
  summary: "Get a file from a Snowflake stage.",
  properties: snowflakeProperties.extend({
    stageName,
    fileName: z.string().min(1).describe("Its path in the stage."),
    compress: z.boolean().default(true).describe("It is compressed with gzip, and is to be unpacked."),
  }),
  outputs: z.object({ uri: z.string().describe("The address of the file.") }),
  examples: [
    {
      title: "Fetch a report that was unloaded",
      properties: { ...snowflake.example, stageName: "@SHOP.PUBLIC.REPORTS", fileName: "daily/total.csv.gz" },
    },
  ],

  run(properties, abilities) {
    const { stageName: stage, compress } = properties;
    const path = properties.fileName.replace(/^\/+/, "");
    const text = `GET ${locationOf(stage, path)} 'file:///tmp/'`;
    return withTransfer(text, properties, abilities, (session, transfer) => {
      // GET lists every file whose path starts with the one asked for.
      const names = transfer.src_locations;
      const [found] = [path, ...(compress ? [`${path}.gz`] : [])].flatMap((wanted) =>
        names.filter((name) => `/${name}`.endsWith(`/${wanted}`)).sort((a, b) => a.length - b.length),
      );
      if (found === undefined) throw new TaskFailure(`the stage ${stage} has no file "${path}"`);
      const name = found.slice(found.lastIndexOf("/") + 1);
      return getFile(session, transfer, names.indexOf(found), async (body) => {
        const { uri } = await (compress
          ? abilities.files.save(name.replace(/(?<=.)\.gz$/, ""), unpacked(body, abilities))
          : abilities.files.save(name, body));
        return { uri };
      });
    });
  },
});

function withTransfer(
  text: string,
  properties: SnowflakeProperties,
  abilities: Abilities,
  work: (session: SnowflakeSession, transfer: Transfer) => Promise<{ uri: string }>,
): Promise<{ uri: string }> {
  return withSession(snowflake, properties, abilities, async (session) => {
    try {
      return await work(session, await session.execute<Transfer>({ text, values: [] }));
    } catch (error) {
      throw new TaskFailure(withoutSecrets(error instanceof Error ? error.message : String(error), session.secrets));
    }
  });
}

function locationOf(stage: string, path: string): string {
  const location = `@${stage.replace(/^@|\/+$/g, "")}/${path.replace(/^\/+/, "")}`;
  return /^@[\w.%~/]+$/.test(location) && !location.includes("//") ? location : literal(location);
}

async function* unpacked(body: AsyncIterable<Uint8Array>, abilities: Abilities): AsyncGenerator<Uint8Array> {
  let hasBegun = false;
  try {
    for await (const part of boundedBy(abilities)(through(body, createGunzip))) {
      hasBegun = true;
      yield part;
    }
  } catch (error) {
    if (hasBegun || (error as NodeJS.ErrnoException).code !== "Z_DATA_ERROR") throw error;
    throw new TaskFailure("the file is not compressed with gzip. Set compress: false");
  }
}
