import { dataMap } from "@millrace/core";
import { z } from "zod";

export const stageId = z
  .string()
  .regex(/^[A-Za-z0-9][\w.-]{0,99}$/, "must be at most 100 letters, digits, dots, hyphens and underscores")
  .meta({ verbatim: true });

/** Code or a schema, in which braces are not templates. */
export const verbatimText = z.string().meta({ verbatim: true });

export const parallelism = z.int().min(1).max(64);
export const maxDeliveries = z.int().min(1).max(100);

const out = z.array(stageId).default([]).describe("The ids of the stages that get these records. Each gets them all.");

export const natsAccess = z.strictObject({
  addr: z
    .string()
    .min(1)
    .describe("The NATS server, such as nats://nats.example.com:4222. Separate several by commas."),
  user: z.string().optional().describe("The user name."),
  password: z.string().optional().describe("The user's password."),
  token: z.string().optional().describe("A token, in place of a user and a password."),
});

export const storeAccess = z.strictObject({
  addr: z.string().optional().describe("The address of the S3 server."),
  user: z.string().optional().describe("The access key's id."),
  password: z.string().optional().describe("The secret key."),
  region: z.string().optional().describe("The region."),
});

export const stageConfig = z.strictObject({
  store: storeAccess
    .extend({ autoDownload: z.boolean().optional().describe("Download the object that each record names.") })
    .optional()
    .describe("The S3 server of stages that name none."),
  sideStream: natsAccess
    .partial()
    .extend({
      enabled: z.boolean().optional().describe("Set failed records aside and go on, in place of failing the task."),
      errorTopics: z.string().optional().describe("The NATS subjects for failed records, separated by commas."),
      create: z.boolean().optional().describe("Create a subject's stream if it has none."),
    })
    .optional()
    .describe("Where failed records go."),
  metrics: z
    .strictObject({ enabled: z.boolean().optional(), port: z.int().optional() })
    .optional()
    .describe("Has no effect: metrics are always recorded, and exported with the server's."),
});
export type StageConfig = z.output<typeof stageConfig>;

export const extraResources = storeAccess.extend({
  topics: z.string().describe("The addresses of zip files that `map` stages import from, separated by commas."),
});
export type ExtraResources = z.output<typeof extraResources>;

export const sideOuts = z
  .array(z.strictObject({ id: stageId, schema: verbatimText.optional().describe("The records' schema."), out }))
  .default([])
  .describe("Further outputs, which the function writes to by id.");

export const imagePullPolicy = z
  .enum(["Always", "IfNotPresent", "Never"])
  .optional()
  .describe("When to pull the image, in place of the runner's `pullPolicy`.");

/** What the runners call each of them. */
export const PULL_POLICIES = { Always: "ALWAYS", IfNotPresent: "IF_NOT_PRESENT", Never: "NEVER" } as const;

/** For a stage whose `meta` has fixed keys. */
export const commonMeta = {
  "max.poll.interval.ms": z.int().min(1).optional().describe("How long the stage may take to acknowledge."),
};

/** What every stage has. Each type extends it with its `type` and its own properties. */
export const stageProperties = z.strictObject({
  id: stageId.describe("Unique in the pipeline."),
  out,
  parallelism: parallelism.optional().describe("In place of the pipeline's."),
  maxDeliveries: maxDeliveries.optional().describe("In place of the pipeline's."),
  globalConfig: stageConfig.optional().describe("Settings that come before the pipeline's."),
  groupId: z.string().optional().describe("The name of a NATS source's consumer. Other stages need none."),
  schema: verbatimText.optional().describe("The schema of the stage's records."),
  meta: dataMap.optional().describe("Settings of the stage."),
});

export type StageProperties = Omit<z.output<typeof stageProperties>, "meta"> & {
  readonly type: string;
  readonly meta?: object;
  readonly sideOuts?: z.output<typeof sideOuts>;
};
