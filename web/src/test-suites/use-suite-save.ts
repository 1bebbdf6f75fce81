import { useMutation } from "@apollo/client/react";
import { useRouter } from "next/navigation";
import { useState } from "react";
import type { Draft } from "@/editor/use-draft";
import { describeRefusal, namesAnother, standing, type SaveFailure, type Saving } from "@/editor/use-save";
import { SaveTestSuiteDocument, type SuiteDetailsFragment } from "@/generated/graphql";
import { errorCode } from "@/graphql/errors";
import { testSuitePath } from "@/navigation/paths";

/** Saves a draft of `suite`, or of a new one. With its id changed it is a new suite, whose page is then opened. */
export function useSuiteSave(
  draft: Draft,
  suite: SuiteDetailsFragment | undefined,
  reload: () => Promise<unknown>,
): Saving {
  const router = useRouter();
  const [send, { loading: busy }] = useMutation(SaveTestSuiteDocument, { fetchPolicy: "no-cache" });
  const [failure, setFailure] = useState<SaveFailure>();

  async function saveOn(revision: number | undefined): Promise<boolean> {
    const { source } = draft;
    const isNew = !suite || (await namesAnother(source, suite.namespace, suite.suiteId));
    setFailure(undefined);
    try {
      const saved = (await send({ variables: { source, baseRevision: isNew ? 0 : revision } })).data?.saveTestSuite;
      if (!saved) throw new Error("The server gave no answer.");
      if (isNew || saved.flowId !== suite.flowId) {
        draft.forget();
        router.push(testSuitePath(saved, saved.suiteId));
        return false;
      }
      await reload().catch(() => undefined);
      draft.markSaved(saved);
      return true;
    } catch (error) {
      const refusal = { kind: "refused", message: describeRefusal(error), source } as const;
      setFailure(!isNew && errorCode(error) === "CONFLICT" ? { kind: "outdated" } : refusal);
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
