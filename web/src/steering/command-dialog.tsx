import type { TypedDocumentNode } from "@apollo/client";
import { useApolloClient } from "@apollo/client/react";
import type { ReactElement } from "react";
import {
  KillExecutionDocument,
  PauseExecutionDocument,
  RestartExecutionDocument,
  ResumeExecutionDocument,
  UnqueueExecutionDocument,
} from "@/generated/graphql";
import { ConfirmDialog } from "@/ui/confirm-dialog";
import { allows, type ActionDialogProps, type Command } from "./action";

interface CommandForm {
  verb: string;
  description: string;
  mutation: TypedDocumentNode<unknown, { id: string; force?: boolean }>;
}

const COMMANDS: Record<Command, CommandForm> = {
  kill: {
    verb: "Kill",
    description:
      "Its running tasks and subflows are stopped, with every process that they started, and then its finally tasks run. What they have already done is not undone.",
    mutation: KillExecutionDocument,
  },
  pause: {
    verb: "Pause",
    description: "What is running goes on to its end, and no other task begins until the execution is resumed.",
    mutation: PauseExecutionDocument,
  },
  unpause: {
    verb: "Resume",
    description: "The tasks that were held back begin.",
    mutation: ResumeExecutionDocument,
  },
  unqueue: {
    verb: "Unqueue",
    description: "It starts now, over its flow’s concurrency limit.",
    mutation: UnqueueExecutionDocument,
  },
  restart: {
    verb: "Restart",
    description:
      "The tasks that did not end well run again, and it goes on from there. The others keep their outputs. To use a newer revision of the flow, replay it instead.",
    mutation: RestartExecutionDocument,
  },
};

const FORCED_KILL = "It has been killed and is still cleaning up. This stops its finally tasks too.";

export function CommandDialog({ command, execution, onClose }: ActionDialogProps & { command: Command }): ReactElement {
  const client = useApolloClient();
  const { verb, description, mutation } = COMMANDS[command];
  const force = command === "kill" && allows(execution, "FORCE_KILL");
  return (
    <ConfirmDialog
      title={`${verb} this execution?`}
      description={force ? FORCED_KILL : description}
      confirmLabel={`${verb} execution`}
      variant={command === "kill" ? "danger" : "primary"}
      onConfirm={() => client.mutate({ mutation, variables: { id: execution.id, ...(force && { force }) } })}
      onClose={onClose}
    />
  );
}
