import { Pencil } from "lucide-react";
import Link from "next/link";
import type { ReactElement } from "react";
import type { LiveExecutionFragment } from "@/generated/graphql";
import { splitLabels } from "@/labels/label";
import { Labels } from "@/labels/labels";
import { executionPath, flowTriggersPath, labelledExecutionsPath, revisionPath } from "@/navigation/paths";
import { allows } from "@/steering/action";
import { formatDateTime } from "@/time/format";
import { Elapsed } from "@/time/time";
import { Button } from "@/ui/button";
import { Fact, FactList, FactSection, None } from "@/ui/facts";
import { entriesOf } from "@/values/json";
import { ValueList } from "@/values/value-list";
import { describeStarter } from "./starter";
import { Subflows } from "./subflows";
import { SystemLabels } from "./system-labels";

interface ExecutionFactsProps {
  execution: LiveExecutionFragment;
  inputs: unknown;
  /** What its templates see as `trigger`. */
  trigger: unknown;
  onEditLabels: () => void;
}

export function ExecutionFacts(props: ExecutionFactsProps): ReactElement {
  const { execution, inputs, trigger, onEditLabels } = props;
  const { createdAt, endedAt, outputs, labels, parentId, originalId, triggerId } = execution;
  const { own, system } = splitLabels(labels);
  const correlation = system.find(({ key }) => key === "system.correlationId");
  return (
    <aside className="panel divide-y self-start">
      <FactSection title="Duration">
        <p className="-mt-1 mb-3 text-2xl font-semibold tracking-tight">
          <Elapsed from={createdAt} to={endedAt} />
        </p>
        <FactList>
          <Fact name="Started">{formatDateTime(createdAt)}</Fact>
          {endedAt && <Fact name="Ended">{formatDateTime(endedAt)}</Fact>}
          {execution.startedBy && <Fact name="By">{describeStarter(execution.startedBy)}</Fact>}
          {triggerId && (
            <Fact name="Trigger">
              <Link href={flowTriggersPath(execution)} className="link">
                {triggerId}
              </Link>
            </Fact>
          )}
          <Fact name="Flow">
            <Link href={revisionPath(execution, execution.revision)} className="link">
              Revision {execution.revision}
            </Link>
          </Fact>
          {parentId && (
            <Fact name="Subflow of">
              <Link href={executionPath(parentId)} className="link">
                Parent execution
              </Link>
            </Fact>
          )}
          {originalId && (
            <Fact name="Replay of">
              <Link href={executionPath(originalId)} className="link">
                Original execution
              </Link>
            </Fact>
          )}
          {correlation && (
            <Fact name="Lineage">
              <Link href={labelledExecutionsPath(correlation.key, correlation.value)} className="link">
                Related executions
              </Link>
            </Fact>
          )}
          <Fact name="Id">
            <code className="text-xs select-all">{execution.id}</code>
          </Fact>
        </FactList>
      </FactSection>
      <Subflows parentId={execution.id} />
      {entriesOf(trigger).length > 0 && (
        <FactSection title="Trigger variables">
          <ValueList values={trigger} />
        </FactSection>
      )}
      <FactSection title="Inputs">
        {entriesOf(inputs).length > 0 ? <ValueList values={inputs} /> : <None />}
      </FactSection>
      <FactSection title="Outputs">
        {entriesOf(outputs).length > 0 ? (
          <ValueList values={outputs} />
        ) : (
          <None text={execution.finished ? "None" : "None yet"} />
        )}
      </FactSection>
      <FactSection title="Labels">
        {allows(execution, "LABEL") && (
          <Button
            size="small"
            variant="quiet"
            icon={Pencil}
            aria-label="Edit labels"
            onClick={onEditLabels}
            className="absolute top-2 right-2"
          />
        )}
        {own.length > 0 ? <Labels labels={labels} /> : <None />}
        {system.length > 0 && <SystemLabels labels={system} />}
      </FactSection>
    </aside>
  );
}
