import { useMutation } from "@apollo/client/react";
import { useRouter } from "next/navigation";
import type { Draft } from "@/editor/use-draft";
import { namesAnother, useSaving, type Saving } from "@/editor/use-saving";
import { SaveTestSuiteDocument, type SuiteDetailsFragment } from "@/generated/graphql";
import { testSuitePath } from "@/navigation/paths";

/** Saves a draft of `suite`, or of a new one. With its id changed it is a new suite, whose page is then opened. */
export function useSuiteSave(
  draft: Draft,
  suite: SuiteDetailsFragment | undefined,
  reload: () => Promise<unknown>,
): Saving {
  const router = useRouter();
  const [mutate] = useMutation(SaveTestSuiteDocument, { fetchPolicy: "no-cache" });
  return useSaving(draft, {
    isNew: (source) => !suite || namesAnother(source, suite.namespace, suite.suiteId),
    async send(source, baseRevision, isNew) {
      const saved = (await mutate({ variables: { source, baseRevision } })).data?.saveTestSuite;
      if (!saved) throw new Error("The server gave no answer.");
      if (isNew || saved.flowId !== suite?.flowId) return void router.push(testSuitePath(saved, saved.suiteId));
      await reload().catch(() => undefined);
      return saved.revision;
    },
  });
}
