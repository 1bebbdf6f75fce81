import { dataMap, duration, ignored } from "@millrace/core";
import { z } from "zod";
import { parseByteSize } from "../../files/byte-size.ts";

const size = z.string().transform((text, context) => {
  const bytes = parseByteSize(text);
  if (bytes !== undefined) return Math.round(bytes);
  context.addIssue(`must be a size such as 512MB or 1.5GB, not "${text}"`);
  return z.NEVER;
});

export const PORT_BINDING = /^(?:(?:(\[[\da-f:]+\]|[\d.]+):)?(\d*):)?(\d+)(?:\/(tcp|udp|sctp))?$/i;
const texts = z.array(z.string());

const credentials = z.strictObject({
  registry: z.string().optional().describe("By default the image's."),
  username: z.string().optional(),
  password: z.string().optional(),
  auth: z.string().optional().describe("`username:password` in Base64."),
  registryToken: z.string().optional(),
  identityToken: z.string().optional(),
});

const memory = z.strictObject({
  memory: size.optional().describe("The limit, such as `512MB`."),
  memorySwap: z
    .union([z.literal("-1").transform(Number), size])
    .optional()
    .describe("The limit on memory and swap together, or -1 for any amount of swap."),
  memoryReservation: size.optional().describe("A soft limit, for when the host is short of memory."),
  memorySwappiness: z.int().min(0).max(100).optional(),
  oomKillDisable: z.boolean().optional(),
  kernelMemory: ignored("Docker no longer limits the kernel's memory apart"),
});

const deviceRequest = z.strictObject({
  driver: z.string().optional(),
  count: z.int().min(-1).optional().describe("-1 for all."),
  deviceIds: texts.optional(),
  capabilities: z.array(texts).optional(),
  options: z.record(z.string(), z.string()).optional(),
});

/** What the Docker runner and `docker.Run` have in common. */
export const containerProperties = {
  host: z.string().optional().describe("Another engine than the operator's, such as `tcp://builder:2375`."),
  credentials: credentials.optional().describe("A login for the image's registry."),
  config: dataMap.optional().describe("What a Docker `config.json` holds. Only the logins in `auths` are used."),
  pullPolicy: z
    .enum(["IF_NOT_PRESENT", "ALWAYS", "NEVER"])
    .default("IF_NOT_PRESENT")
    .describe("When to pull the image."),
  user: z.string().optional().describe("The user in the container. By default the image's."),
  entryPoint: texts.optional().describe("The program that gets the command as its arguments."),
  networkMode: z.string().optional().describe("Such as `none`, `host` or a network's name."),
  extraHosts: texts.optional().describe("Entries for /etc/hosts, as `name:address`."),
  dns: texts.optional().describe("The addresses of name servers."),
  portBindings: z
    .array(z.string().regex(PORT_BINDING, "must be like 8080:80 or 127.0.0.1:8080:80/udp"))
    .optional()
    .describe("Ports to publish, such as `127.0.0.1:8080:80`."),
  volumes: z
    .array(z.string().regex(/^[^:]+:\/[^:]*(:[\w,]+)?$/, "must be like /data:/mnt/data or cache:/cache:ro"))
    .optional()
    .describe("Mounts, such as `/data:/mnt/data:ro`. The operator must have allowed each source."),
  cpu: z
    .strictObject({ cpus: z.number().min(0.01) })
    .partial()
    .optional()
    .describe("`cpus` limits how many cores it uses."),
  memory: memory.optional().describe("Limits on its memory."),
  shmSize: size.optional().describe("The size of /dev/shm."),
  deviceRequests: z.array(deviceRequest).optional().describe("Devices to ask of drivers, such as GPUs."),
  privileged: z.boolean().optional().describe("Give the container all rights on its host."),
  fileHandlingStrategy: z
    .enum(["MOUNT", "VOLUME"])
    .optional()
    .describe("Mount the working directory, or copy it in and out. By default it is mounted if the engine can see it."),
  delete: z
    .union([z.boolean(), z.enum(["ON_SUCCESS", "ON_FAILURE"])])
    .default(true)
    .describe("Remove the container at the end: always, never, or only if it ended that way."),
  deleteRetried: z
    .union([z.boolean(), z.enum(["ON_SUCCESS"])])
    .optional()
    .describe("In place of `delete`, for a failed attempt with a retry left. ON_SUCCESS waits for one that succeeds."),
  wait: z.boolean().default(true).describe("If false, the task ends once the container has started, and leaves it."),
  resume: z.boolean().default(true).describe("Take over the container of a lost worker, if its files were copied."),
  killGracePeriod: duration.prefault("PT0S").describe("The time between SIGTERM and SIGKILL on a kill or a timeout."),
};

export type ContainerProperties = z.output<z.ZodObject<typeof containerProperties>>;
