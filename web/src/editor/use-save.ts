import { useApolloClient } from "@apollo/client/react";
import { useRouter } from "next/navigation";
import { useState } from "react";
import { FlowDocument, SaveFlowDocument } from "@/generated/graphql";
import { describeError, diagnosticsOf, errorCode } from "@/graphql/errors";
import { flowPath, type FlowKey } from "@/navigation/paths";
import type { Draft } from "./use-draft";

export type SaveFailure =
  /** Somebody saved another revision since the draft was begun. */
  { kind: "outdated" } | { kind: "refused"; message: string; source: string };

export interface Saving {
  busy: boolean;
  failure?: SaveFailure;
  /** Resolves to true when the open flow was saved, and false on failure or when another flow was created. */
  save: () => Promise<boolean>;
  /** Saves on top of whatever revision is the latest. */
  overwrite: () => Promise<boolean>;
  dismiss: () => void;
}

/** A source that can't be read counts as the same one: the server will say what is wrong with it. */
export async function namesAnother(source: string, namespace: string, id: string): Promise<boolean> {
  const { parseDocument } = await import("yaml");
  const document = parseDocument(source, { schema: "failsafe" });
  const differs = (key: string, expected: string): boolean =>
    typeof document.get(key) === "string" && document.get(key) !== expected;
  return differs("id", id) || differs("namespace", namespace);
}

function explain(error: unknown): string {
  if (errorCode(error) === "CONFLICT")
    return "A flow with this id already exists in this namespace. Choose another id.";
  return describeRefusal(error);
}

export function describeRefusal(error: unknown): string {
  const first = diagnosticsOf(error).find(({ severity }) => severity === "ERROR");
  if (!first) return describeError(error);
  return first.line ? `Line ${first.line}: ${first.message}` : first.message;
}

/** A refusal is about one text, and no longer applies once that is edited. */
export function standing(failure: SaveFailure | undefined, draft: Draft): SaveFailure | undefined {
  return failure?.kind === "refused" && failure.source !== draft.source ? undefined : failure;
}

/** Saves a draft of `flow`, or of a new flow when there is none. */
export function useSave(draft: Draft, flow?: FlowKey): Saving {
  const client = useApolloClient();
  const router = useRouter();
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState<SaveFailure>();

  async function saveOn(revision: number | undefined): Promise<boolean> {
    if (busy) return false;
    const { source } = draft;
    let creating = !flow;
    setBusy(true);
    setFailure(undefined);
    try {
      // With its id changed it is a new flow, which must not replace one that happens to have that id.
      if (flow) creating = await namesAnother(source, flow.namespace, flow.flowId);
      const { data } = await client.mutate({
        mutation: SaveFlowDocument,
        variables: { source, baseRevision: creating ? 0 : revision },
      });
      if (!data) throw new Error("The server gave no answer.");
      const saved = data.saveFlow;
      client.writeQuery({
        query: FlowDocument,
        variables: { namespace: saved.namespace, flowId: saved.flowId },
        data: { flow: saved },
      });
      if (creating) {
        // It stays busy until the new flow's page replaces this one.
        router.push(flowPath(saved));
        draft.forget();
        return false;
      }
      draft.markSaved({ source, revision: saved.revision });
      setBusy(false);
      return true;
    } catch (error) {
      const outdated = errorCode(error) === "CONFLICT" && !creating;
      setFailure(outdated ? { kind: "outdated" } : { kind: "refused", message: explain(error), source });
      setBusy(false);
      return false;
    }
  }

  return {
    busy,
    failure: standing(failure, draft),
    save: () => saveOn(draft.revision),
    overwrite: () => saveOn(undefined),
    dismiss: () => setFailure(undefined),
  };
}
