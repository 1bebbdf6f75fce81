import { useApolloClient } from "@apollo/client/react";
import { useEffect, useState } from "react";
import {
  ValidateFlowDocument,
  ValidateSettingsDocument,
  ValidateTemplateDocument,
  ValidateTestSuiteDocument,
  type Diagnostic,
} from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { afterTypingPause } from "@/time/typing-pause";

const QUERIES = {
  flow: ValidateFlowDocument,
  template: ValidateTemplateDocument,
  settings: ValidateSettingsDocument,
  suite: ValidateTestSuiteDocument,
};

export type SourceKind = keyof typeof QUERIES;

export interface Validation {
  /** Those of the last source that was checked, so the list does not flicker while somebody types. */
  diagnostics: Diagnostic[];
  pending: boolean;
  /** Why the source could not be checked. */
  failure?: string;
}

export function useValidation(kind: SourceKind, source: string): Validation {
  const client = useApolloClient();
  const [result, setResult] = useState<Omit<Validation, "pending"> & { source?: string }>({ diagnostics: [] });

  useEffect(
    () =>
      afterTypingPause((superseded) => {
        client.query({ query: QUERIES[kind], variables: { source }, fetchPolicy: "no-cache" }).then(
          ({ data }) => superseded.aborted || setResult({ source, diagnostics: data?.diagnostics ?? [] }),
          (error: unknown) =>
            superseded.aborted || setResult({ source, diagnostics: [], failure: describeError(error) }),
        );
      }),
    [client, kind, source],
  );

  return { diagnostics: result.diagnostics, failure: result.failure, pending: result.source !== source };
}
