import { type ItemKey, normalizeYaml } from "@millrace/core";
import type { DeployedItem } from "@millrace/prisma";
import type { Actor } from "../access/actor.ts";
import type { App } from "../app.ts";
import { unlessRefused } from "../errors.ts";
import { namespaceFileText } from "../files/namespace-files.ts";
import { blobOf } from "./pull.ts";

/** Comparing takes time by the square of the lines that differ. */
const MAX_EDITS = 2000;

/** Makes the diffs of one deployment, which together compare no more text than a request may hold. */
export class Diffs {
  private room: number;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly app: App,
    private readonly actor: Actor,
  ) {
    this.room = app.settings.limits.requestBytes;
  }

  /** `after` is null for a deletion, and undefined for text that is not known. They take turns, to bound memory. */
  of(item: ItemKey, before: DeployedItem | undefined, after: string | null | undefined): Promise<string | undefined> {
    const diff = this.turn.then(() => this.compare(item, before, after));
    this.turn = diff.catch(() => undefined);
    return diff;
  }

  private async compare(
    { kind, namespace, name }: ItemKey,
    before: DeployedItem | undefined,
    after: string | null | undefined,
  ): Promise<string | undefined> {
    if (after === undefined || this.room <= 0) return undefined;
    const blob = before && blobOf(before);
    const stored = blob && unlessRefused(namespaceFileText(this.app, this.actor, { ...blob, namespace }));
    const old = stored ? await stored : (before?.source ?? "");
    if (old === undefined) return undefined;
    const [from = "", to = ""] = [old, after ?? ""].map((text) => (kind === "FILE" ? text : normalizeYaml(text)));
    const { createTwoFilesPatch } = await import("diff");
    const [a, b] = [
      before ? `a/${namespace}/${name}` : "/dev/null",
      after === null ? "/dev/null" : `b/${namespace}/${name}`,
    ];
    const patch = createTwoFilesPatch(a, b, from, to, undefined, undefined, { context: 3, maxEditLength: MAX_EDITS });
    const edits = patch === undefined ? MAX_EDITS : (patch.match(/^[-+]/gm)?.length ?? 0);
    this.room -= from.length + to.length + (before && after ? edits ** 2 / 10 : 0);
    return patch?.slice(patch.indexOf("--- "));
  }
}
