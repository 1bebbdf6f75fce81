import { safeFileName, storedFileUri } from "@millrace/core";
import type { StoredTrigger } from "@millrace/prisma";
import type { App } from "../../app.ts";
import { refuseFailure } from "../../errors.ts";
import { type ShownFile, type Upload, writeUpload } from "../../files/files.ts";
import { WAITING_TIME } from "../../files/sharing.ts";
import { newId } from "../../ids.ts";

/** The files of one request. They belong to the execution that it may start, and expire if there is none. */
export class ReceivedFiles {
  readonly executionId = newId();
  private count = 0;

  constructor(
    private readonly app: App,
    private readonly trigger: StoredTrigger,
  ) {}

  async save(given: string, body: Upload["body"]): Promise<ShownFile> {
    const { app, executionId } = this;
    const { tenant, namespace, flowId } = this.trigger;
    const name = safeFileName(given);
    const uri = storedFileUri(namespace, [flowId, "executions", executionId, "webhook", String(this.count++)], name);
    const blob = await writeUpload(app, tenant, { body }).catch(refuseFailure);
    const file = { ...blob, uri, name, namespace, executionId, savedAt: new Date(app.now()) };
    await app.database.of(tenant).files.add(file, app.now() + WAITING_TIME);
    return { uri, name, size: blob.size };
  }

  /** For a request that started nothing. */
  async discard(): Promise<void> {
    if (this.count > 0)
      await this.app.database.of(this.trigger.tenant).files.removeOf(this.executionId, this.app.now());
  }
}
