import { useApolloClient } from "@apollo/client/react";
import { useRouter } from "next/navigation";
import { useState } from "react";
import { FlowDocument, SaveFlowDocument } from "@/generated/graphql";
import { flowPath, type FlowKey } from "@/navigation/paths";
import type { Draft } from "./use-draft";
import { namesAnother, useSaving, type Saving } from "./use-saving";

/** Saves a draft of `flow`, or of a new flow when there is none. */
export function useFlowSave(draft: Draft, flow?: FlowKey): Saving {
  const client = useApolloClient();
  const router = useRouter();
  const [leaving, setLeaving] = useState(false);
  const saving = useSaving(draft, {
    isNew: (source) => !flow || namesAnother(source, flow.namespace, flow.flowId),
    taken: "A flow with this id already exists in this namespace. Choose another id.",
    async send(source, baseRevision, isNew) {
      const { data } = await client.mutate({ mutation: SaveFlowDocument, variables: { source, baseRevision } });
      if (!data) throw new Error("The server gave no answer.");
      const saved = data.saveFlow;
      client.writeQuery({
        query: FlowDocument,
        variables: { namespace: saved.namespace, flowId: saved.flowId },
        data: { flow: saved },
      });
      if (!isNew) return saved.revision;
      setLeaving(true);
      router.push(flowPath(saved));
      return undefined;
    },
  });
  // It stays busy until the new flow's page replaces this one.
  return leaving ? { ...saving, busy: true, save: () => Promise.resolve(false) } : saving;
}
