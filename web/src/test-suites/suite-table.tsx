import { useMutation } from "@apollo/client/react";
import { Play, Trash2 } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import { DeleteTestSuiteDocument, type SuiteRowFragment } from "@/generated/graphql";
import { flowTestsPath, testSuitePath } from "@/navigation/paths";
import { StateBadge } from "@/states/state-badge";
import { Ago } from "@/time/time";
import { Button } from "@/ui/button";
import { ConfirmDialog } from "@/ui/confirm-dialog";
import { DialogButton } from "@/ui/dialog-button";
import { StackingTable } from "@/ui/stacking-table";
import { suiteName, type Runs } from "./use-runs";
import { tally, Verdict } from "./verdict";

interface SuiteTableProps {
  suites: SuiteRowFragment[];
  showsFlows: boolean;
  mayWrite: (suite: SuiteRowFragment) => boolean;
  runs: Runs;
  reload: () => Promise<unknown>;
}

export function SuiteTable({ suites, showsFlows, mayWrite, runs, reload }: SuiteTableProps): ReactElement {
  const [remove] = useMutation(DeleteTestSuiteDocument);

  function actions(suite: SuiteRowFragment): ReactElement {
    const { namespace, suiteId } = suite;
    return (
      <>
        <Button
          size="small"
          icon={Play}
          aria-label={`Run ${suiteId}`}
          disabled={runs.busy}
          onClick={() => void runs.run([suite])}
        >
          Run
        </Button>
        <DialogButton
          size="small"
          variant="quiet"
          icon={Trash2}
          aria-label={`Delete ${suiteId}`}
          title="Delete"
          dialog={(close) => (
            <ConfirmDialog
              title={`Delete ${suiteId}?`}
              description="Its source and its last result can’t be brought back. The flow stays as it is."
              confirmLabel="Delete"
              onConfirm={() => remove({ variables: { namespace, suiteId } }).then(reload)}
              onClose={close}
            />
          )}
        />
      </>
    );
  }

  return (
    <StackingTable
      label="Test suites"
      rows={suites.map((suite) => ({ ...suite, id: suiteName(suite) }))}
      columns={{
        Suite: (suite) => (
          <>
            <Link href={testSuitePath(suite, suite.suiteId)} className="link">
              {suite.suiteId}
            </Link>
            {suite.description && <p className="line-clamp-2 font-normal text-muted">{suite.description}</p>}
          </>
        ),
        ...(showsFlows && { Flow: flowLink }),
        Cases: ({ cases, lastResult }) => (lastResult ? tally(lastResult.cases) : cases.length),
        Result: (suite) => (runs.isRunning(suite) ? <StateBadge state="RUNNING" /> : outcomeOf(suite)),
        "Last run": ({ lastResult }) => (lastResult ? <Ago instant={lastResult.endedAt} /> : "–"),
      }}
      actions={suites.some(mayWrite) ? (suite) => mayWrite(suite) && actions(suite) : undefined}
    />
  );
}

function flowLink(suite: SuiteRowFragment): ReactElement {
  return (
    <Link href={flowTestsPath(suite)} className="link">
      {suite.namespace}/{suite.flowId}
    </Link>
  );
}

function outcomeOf({ disabled, lastResult }: SuiteRowFragment): ReactElement | string {
  if (disabled) return "Disabled";
  return lastResult ? <Verdict state={lastResult.state} /> : "None yet";
}
