import type { DataMap, Diagnostic } from "@millrace/core";
import {
  type Actor,
  addLocalTenant,
  type App,
  createLocalActor,
  saveFlow,
  ServiceError,
  setSecret,
  startExecution,
  writeNamespaceFile,
} from "@millrace/services";
import type { Foreign } from "../foreign-files.ts";
import type { Settings } from "../settings.ts";
import { Attendant } from "../terminal/attendant.ts";
import type { Progress } from "../terminal/progress.ts";
import type { Watched } from "../terminal/watch-execution.ts";
import { furnish, type Source, withLocalApp } from "./local-app.ts";
import { contentOf, uploadFolder } from "./local-files.ts";
import { uploadInputs } from "./local-inputs.ts";

export interface LocalRun extends Source {
  readonly inputs: DataMap;
  /** What it may call as subflows or use as templates. */
  readonly neighbours: readonly Source[];
  /** A folder, whose files become those of the flow's namespace. */
  readonly files?: string;
  /** What came with a file of another orchestrator. `files` and the environment's secrets replace it. */
  readonly brought?: Pick<Foreign, "files" | "secrets">;
}

export type LocalResult = Watched | { readonly refused: readonly Diagnostic[] };

export interface LocalEngine {
  /** Aborts at Ctrl-C. */
  readonly stopped: AbortSignal;
  /** Nothing of one run is seen by the next. `outdated` kills it. */
  run(run: LocalRun, outdated?: AbortSignal): Promise<LocalResult>;
}

/** Runs flows exactly as a server would, on a database that is thrown away afterwards. */
export function withLocalEngine<Result>(
  settings: Settings,
  progress: Progress,
  use: (engine: LocalEngine) => Promise<Result>,
): Promise<Result> {
  const attendant = new Attendant(progress);
  return withLocalApp(settings, (app) => {
    let actor: Actor | undefined;
    return use({
      stopped: attendant.stopped,
      async run(run, outdated) {
        const own = (actor = await (actor ? addLocalTenant(app, actor) : createLocalActor(app)));
        try {
          const request = await prepare(app, own, run, settings);
          return await attendant.attend(app, own, () => startExecution(app, own, request), outdated);
        } catch (error) {
          if (!(error instanceof ServiceError)) throw error;
          return { refused: error.diagnostics ?? [{ severity: "ERROR", message: error.message }] };
        }
      },
    });
  });
}

async function prepare(
  app: App,
  actor: Actor,
  run: LocalRun,
  settings: Settings,
): Promise<{ namespace: string; flowId: string; inputs: DataMap }> {
  const place = { namespace: run.flow.namespace };
  for (const [key, value] of run.brought?.secrets ?? []) await setSecret(app, actor, { ...place, key, value });
  for (const { path, from } of run.brought?.files ?? [])
    await writeNamespaceFile(app, actor, { ...place, path, body: contentOf(from) });
  await furnish(app, actor, run.neighbours, settings, [run.flow]);
  const { namespace, flowId } = await saveFlow(app, actor, run.source);
  if (run.files !== undefined) await uploadFolder(app, actor, namespace, run.files);
  return { namespace, flowId, inputs: await uploadInputs(app, actor, run.flow, run.inputs) };
}
