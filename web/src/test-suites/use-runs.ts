import { useApolloClient } from "@apollo/client/react";
import { useState } from "react";
import { RunTestSuiteDocument, RunTestSuitesDocument, type TestState } from "@/generated/graphql";
import { describeError } from "@/graphql/errors";

export interface SuiteKey {
  namespace: string;
  suiteId: string;
}

type Outcomes = { state: TestState }[];

export interface Runs {
  busy: boolean;
  isRunning: (suite: SuiteKey) => boolean;
  /** Of the suites that were run last. */
  outcomes?: Outcomes;
  problem?: string;
  run: (suites: SuiteKey[]) => Promise<void>;
  /** All those of a flow or a namespace, whether or not they are shown. */
  runAll: (scope: { namespace: string; flowId?: string }) => Promise<void>;
}

export function suiteName({ namespace, suiteId }: SuiteKey): string {
  return `${namespace}/${suiteId}`;
}

/** A suite keeps its last result, so `reload` is what shows it. */
export function useRuns(reload: () => Promise<unknown>): Runs {
  const client = useApolloClient();
  const [running, setRunning] = useState<string[] | "all">();
  const [ending, setEnding] = useState<Pick<Runs, "outcomes" | "problem">>({});

  async function during(which: string[] | "all", work: () => Promise<Outcomes>): Promise<void> {
    setRunning(which);
    setEnding({});
    const ended = await work().then(
      (outcomes) => ({ outcomes }),
      (error: unknown) => ({ problem: describeError(error) }),
    );
    await reload().catch(() => undefined);
    setEnding(ended);
    setRunning(undefined);
  }

  return {
    ...ending,
    busy: running !== undefined,
    isRunning: (suite) => running === "all" || (running?.includes(suiteName(suite)) ?? false),
    run: (suites) =>
      during(suites.map(suiteName), async () => {
        const outcomes: Outcomes = [];
        for (const { namespace, suiteId } of suites) {
          const { data } = await client.mutate({ mutation: RunTestSuiteDocument, variables: { namespace, suiteId } });
          if (data) outcomes.push(data.runTestSuite);
        }
        return outcomes;
      }),
    runAll: (variables) =>
      during(
        "all",
        async () => (await client.mutate({ mutation: RunTestSuitesDocument, variables })).data?.runTestSuites ?? [],
      ),
  };
}
