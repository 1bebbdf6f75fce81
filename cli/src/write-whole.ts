import { randomUUID } from "node:crypto";
import { rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";

/** `write` makes a draft beside the file, which then takes its place. So a file of that name is never cut short. */
export async function writeWhole<Result>(file: string, write: (draft: string) => Promise<Result>): Promise<Result> {
  const draft = join(dirname(file), `.${randomUUID()}.partial`);
  try {
    const result = await write(draft);
    await rename(draft, file);
    return result;
  } finally {
    await rm(draft, { force: true }).catch(() => undefined);
  }
}
