import { TaskFailure } from "@millrace/core";
import type { Store } from "../../s3/store.ts";
import { reasonOf } from "../runtime/course.ts";
import { isS3Address, openStore, placeOf, topicsOf } from "../s3/access.ts";
import type { StageContext } from "../stage.ts";
import type { Spool, Stored } from "./spool.ts";

export interface Zip {
  readonly address: string;
  read(): AsyncIterable<Uint8Array>;
}

/** The files of `extraResources` are fetched once, so that every process of the stage runs the same code. */
export async function fetchZips(context: StageContext, spool: Spool): Promise<Zip[]> {
  const { extraResources, abilities } = context;
  const zips: Zip[] = [];
  let store: Store | undefined;
  for (const address of topicsOf(extraResources?.topics ?? "")) {
    try {
      if (isS3Address(address)) store ??= await openStore(extraResources ?? {}, context);
      const { body } = await (store && isS3Address(address)
        ? store.read(placeOf(address))
        : abilities.files.open(address));
      const parts: Stored[] = [];
      for await (const chunk of body) parts.push(await spool.write(chunk));
      zips.push({ address, read: () => readAll(parts) });
    } catch (error) {
      store?.close();
      throw new TaskFailure(`${address} of extraResources can't be read: ${reasonOf(error)}`, { cause: error });
    }
  }
  store?.close();
  return zips;
}

async function* readAll(parts: readonly Stored[]): AsyncGenerator<Uint8Array> {
  for (const read of parts) yield await read();
}
