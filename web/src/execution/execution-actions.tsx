import { CodeXml, History, OctagonX, Pause, RotateCcw, RotateCw } from "lucide-react";
import type { ReactElement } from "react";
import type { LiveExecutionFragment } from "@/generated/graphql";
import { flowPath } from "@/navigation/paths";
import { allows, type Action } from "@/steering/action";
import { Button, ButtonLink } from "@/ui/button";

interface ExecutionActionsProps {
  execution: LiveExecutionFragment;
  onAction: (action: Action) => void;
}

export function ExecutionActions({ execution, onAction }: ExecutionActionsProps): ReactElement {
  const mayRestart = allows(execution, "RESTART");
  const mayForce = allows(execution, "FORCE_KILL");
  return (
    <>
      <ButtonLink href={flowPath(execution)} icon={CodeXml}>
        {execution.permissions.includes("flow:write") ? "Edit flow" : "View flow"}
      </ButtonLink>
      {allows(execution, "REPLAY") && (
        <Button icon={History} onClick={() => onAction({ kind: "replay" })}>
          Replay
        </Button>
      )}
      {allows(execution, "RUN_AGAIN") && (
        <Button
          variant={execution.finished && !mayRestart ? "primary" : "secondary"}
          icon={RotateCw}
          onClick={() => onAction({ kind: "run" })}
        >
          Run again
        </Button>
      )}
      {mayRestart && (
        <Button variant="primary" icon={RotateCcw} onClick={() => onAction({ kind: "restart" })}>
          Restart
        </Button>
      )}
      {allows(execution, "PAUSE") && (
        <Button icon={Pause} onClick={() => onAction({ kind: "pause" })}>
          Pause
        </Button>
      )}
      {(mayForce || allows(execution, "KILL")) && (
        <Button variant="danger" icon={OctagonX} onClick={() => onAction({ kind: "kill" })}>
          {mayForce ? "Force kill" : "Kill"}
        </Button>
      )}
    </>
  );
}
