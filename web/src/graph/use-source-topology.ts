import { useApolloClient } from "@apollo/client/react";
import { useEffect, useState } from "react";
import { type ShapeFragment, SourceTopologyDocument } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { useSettled } from "@/time/typing-pause";

interface SourceTopology {
  /** That of the last source that was valid. */
  shape?: ShapeFragment;
  /** Why it is not that of the latest source. */
  problem?: string;
}

export function useSourceTopology(typed: string): SourceTopology {
  const client = useApolloClient();
  const [known, setKnown] = useState<SourceTopology>({});
  const source = useSettled(typed);

  useEffect(() => {
    let current = true;
    const keep = (problem: string): void => setKnown(({ shape }) => ({ shape, problem }));
    client.query({ query: SourceTopologyDocument, variables: { source }, fetchPolicy: "no-cache" }).then(
      ({ data }) => {
        if (!current) return;
        if (data?.sourceTopology) setKnown({ shape: data.sourceTopology });
        else keep("The text has errors.");
      },
      (error: unknown) => current && keep(describeError(error)),
    );
    return () => {
      current = false;
    };
  }, [client, source]);

  return known;
}
