import { TaskFailure } from "@millrace/core";
import type { Actor } from "../access/actor.ts";
import type { App } from "../app.ts";
import { ServiceError } from "../errors.ts";
import { openFile } from "../files/files.ts";
import { type Preview, previewOf } from "./preview.ts";

export interface FilePreview extends Preview {
  readonly size: number;
}

/** For whoever may download the file. `version` is for a namespace file. */
export async function previewFile(app: App, actor: Actor, uri: string, version?: number): Promise<FilePreview> {
  const file = await openFile(app, actor, uri, version);
  try {
    return { ...(await previewOf(file, app.settings.limits)), size: file.size };
  } catch (error) {
    throw error instanceof TaskFailure ? new ServiceError("NOT_FOUND", error.message) : error;
  }
}
