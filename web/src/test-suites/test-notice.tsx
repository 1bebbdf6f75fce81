import type { ReactElement } from "react";
import { flowTestsPath, type FlowKey } from "@/navigation/paths";
import { ButtonLink } from "@/ui/button";
import { Notice } from "@/ui/notice";
import { entriesOf } from "@/values/json";

const TEST_LABEL = "system.test";

export function TestNotice({ execution }: { execution: FlowKey & { labels: unknown } }): ReactElement | null {
  if (!entriesOf(execution.labels).some(([key]) => key === TEST_LABEL)) return null;
  const back = (
    <ButtonLink size="small" href={flowTestsPath(execution)}>
      The flow’s tests
    </ButtonLink>
  );
  return (
    <Notice tone="neutral" actions={back}>
      <b className="font-semibold">This execution is a test.</b> Mocked tasks did not run, and its clock leaps over
      waits.
    </Notice>
  );
}
