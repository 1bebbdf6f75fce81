import { TaskFailure } from "@millrace/core";
import type { z } from "zod";
import { bucketName } from "../../../aws/properties.ts";
import { connectionProperties } from "../../s3/properties.ts";
import type { Place, Store } from "../../s3/store.ts";
import type { storeAccess } from "../properties.ts";
import type { StageContext } from "../stage.ts";

export type StoreAccess = z.output<typeof storeAccess>;

const S3_ADDRESS = /^s3[an]?:\/\/([^/]*)\/?(.*)$/is;

/** The addresses in a `topics`. A comma that no address follows is part of a name. */
export function topicsOf(topics: string): string[] {
  const parts = topics.split(/,(?=\s*(?:[a-z][a-z0-9]*:\/\/|,|$))/i).map((topic) => topic.trim());
  return [...new Set(parts)].filter((topic) => topic !== "");
}

export function isS3Address(address: string): boolean {
  return S3_ADDRESS.test(address);
}

/** The key is as it is written, with no escapes, and is empty for a whole bucket. */
export function placeOf(address: string): Place {
  const [, bucket, key = ""] = S3_ADDRESS.exec(address.trim()) ?? [];
  if (bucket === undefined || !bucketName.safeParse(bucket).success)
    throw new TaskFailure(`${JSON.stringify(address)} is not an S3 address. Write it as s3a://bucket/key`);
  return { bucket, key };
}

/** A guarded client, which the caller closes. What `own` leaves out comes from `globalConfig.store`. */
export async function openStore(
  own: StoreAccess,
  { abilities, config }: Pick<StageContext, "abilities" | "config">,
): Promise<Store> {
  const shared = config.store ?? {};
  const [addr, user, password] = [own.addr ?? shared.addr, own.user ?? shared.user, own.password ?? shared.password];
  if ((user ?? password) !== undefined && !(user && password))
    throw new TaskFailure('signing in to S3 needs both "user" and "password", and neither may be empty');
  if (user === undefined && !abilities.origin.trusted)
    throw new TaskFailure('only a trusted tenant may use the server\'s AWS credentials. Set "user" and "password"');
  const { data, error } = connectionProperties.safeParse({
    endpointOverride: addr === undefined ? undefined : endpointOf(addr.trim()),
    region: own.region ?? shared.region,
    accessKeyId: user,
    secretKeyId: password,
  });
  if (data) return new (await import("../../s3/store.ts")).Store(data, abilities);
  throw new TaskFailure(
    error.issues[0]?.path[0] === "region"
      ? '"region" must be an AWS region, such as eu-central-1'
      : `${JSON.stringify(addr)} is not the address of an S3 server. Write "addr" as host:port or https://host`,
  );
}

/** A bare host and port is how a MinIO without TLS is named. */
export function endpointOf(addr: string): string {
  if (addr.includes("://")) return addr;
  return `${/:(?!443\b)\d+\/?$/.test(addr) ? "http" : "https"}://${addr}`;
}
