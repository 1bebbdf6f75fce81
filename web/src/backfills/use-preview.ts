import { skipToken, useQuery } from "@apollo/client/react";
import { BackfillPreviewDocument, type BackfillInput, type BackfillPreviewQuery } from "@/generated/graphql";
import { useSettled } from "@/time/typing-pause";

export interface Preview {
  /** Until the next answer comes, the one before it. */
  found?: BackfillPreviewQuery["backfillPreview"];
  error?: unknown;
  /** It is the answer for this very input. */
  isCurrent: boolean;
}

/** Asks for a range's dates whenever the typing pauses. Null asks for nothing. */
export function usePreview(input: BackfillInput | null): Preview {
  const key = JSON.stringify(input);
  const askedKey = useSettled(key);
  const asked = JSON.parse(askedKey) as BackfillInput | null;
  const { data, previousData, error, loading } = useQuery(
    BackfillPreviewDocument,
    asked ? { variables: { input: asked }, fetchPolicy: "no-cache" } : skipToken,
  );

  if (!input) return { isCurrent: true };
  const isCurrent = key === askedKey && !loading;
  return error ? { error, isCurrent } : { found: (data ?? previousData)?.backfillPreview, isCurrent };
}
