import { ignored } from "@millrace/core";
import { z } from "zod";

/** Nothing that git could take for an option, a pattern or a refspec. */
export const refName = z
  .string()
  .trim()
  .refine((name) => !/^[-+]|[\p{Cc} ~^:?*[\\]|\.\.|@\{/u.test(name), "must be a valid name in git");

export const oneLine = z
  .string()
  .overwrite((text) => text.replace(/[\r\n]+$/, ""))
  .regex(/^[^\r\n\0]*$/, "must be on one line");

export const cloneProperties = z.strictObject({
  url: z.string().trim().min(1).describe("The repository's HTTPS, HTTP or SSH address."),
  directory: z.string().default(".").describe("The folder of the working directory to clone into."),
  branch: refName.optional().describe("The branch, or a tag. By default, the repository's own default."),
  tag: refName.optional().describe("A tag, which overrides `branch`."),
  commit: z
    .string()
    .trim()
    .regex(/^([\da-f]{4,64})?$/i, "must be a commit's hash, or the start of one")
    .optional()
    .describe("A commit's hash, which overrides `tag` and `branch`."),
  depth: z.int().min(0).default(1).describe("How many commits to fetch. With 0, `commit` or `tag`, all of them."),
  cloneAllBranches: z.boolean().default(true).describe("Fetch the other branches too."),
  noTags: z.boolean().default(false).describe("Fetch no tags but the one that is asked for."),
  cloneSubmodules: z.boolean().default(false).describe("Also clone the submodules, and theirs."),
  username: oneLine.optional().describe("The user, over HTTP."),
  password: oneLine.optional().describe("The password or token, over HTTP."),
  privateKey: z.string().optional().describe("The private key, over SSH."),
  passphrase: oneLine.optional().describe("The passphrase of that key."),
  knownHosts: z.string().optional().describe("Lines of a known_hosts file. If given, the server's key must be in it."),
  strictHostKeyChecking: z.boolean().optional().describe("Refuse a server whose key is not known."),
  trustedCaPemPath: z.string().optional().describe("The path of a file with the authorities to trust, over HTTPS."),
  gitConfig: z.record(z.string(), z.string()).default({}).describe("Settings for the clone, such as `core.autocrlf`."),
  readTimeout: z.int().min(1).default(60_000).describe("The longest silence from an HTTP server, in milliseconds."),
  connectTimeout: ignored("git has no such setting. Use the task's `timeout`"),
  noProxy: ignored("git is given no proxy but the sandbox's"),
  cache: ignored("each clone fetches afresh. The `cache` of a WorkingDirectory can keep `.git/**`"),
  cacheTtl: ignored("each clone fetches afresh"),
});

export type CloneProperties = z.output<typeof cloneProperties>;
