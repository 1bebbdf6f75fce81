import { useApolloClient } from "@apollo/client/react";
import { FastForward, Pause, Play, Repeat, RotateCcw, Square, Tag, Trash2, type LucideIcon } from "lucide-react";
import { useState, type ReactElement } from "react";
import { type Outcome } from "@/bulk/outcome";
import { ActOnExecutionsDocument, type BulkAction } from "@/generated/graphql";
import { labelsToSend, type Label } from "@/labels/label";
import { LabelFields } from "@/labels/label-fields";
import { ConfirmDialog } from "@/ui/confirm-dialog";
import { Notice } from "@/ui/notice";
import { TextField } from "@/ui/text-field";
import { countOf } from "@/values/count";

export const BULK_FORMS: Record<BulkAction, { verb: string; done: string; icon: LucideIcon; description: string }> = {
  KILL: {
    verb: "Kill",
    done: "Killed",
    icon: Square,
    description: "Their running tasks and subflows are stopped, and then their finally tasks run.",
  },
  PAUSE: {
    verb: "Pause",
    done: "Paused",
    icon: Pause,
    description: "What is running goes on to its end, and nothing new begins until they are resumed.",
  },
  RESUME: {
    verb: "Resume",
    done: "Resumed",
    icon: Play,
    description: "A task that waits for a person is answered in your name, with its default inputs. That approves it.",
  },
  UNQUEUE: {
    verb: "Unqueue",
    done: "Unqueued",
    icon: FastForward,
    description: "They start now, over their flows’ concurrency limits.",
  },
  RESTART: {
    verb: "Restart",
    done: "Restarted",
    icon: RotateCcw,
    description: "The tasks that did not end well run again. The others keep their outputs.",
  },
  REPLAY: {
    verb: "Replay",
    done: "Replayed",
    icon: Repeat,
    description: "Each runs again from the start as a new execution, with the same inputs and revision.",
  },
  LABEL: {
    verb: "Label",
    done: "Labelled",
    icon: Tag,
    description: "Labels that you don’t name here stay as they are.",
  },
  DELETE: {
    verb: "Delete",
    done: "Deleted",
    icon: Trash2,
    description: "Their logs, outputs, metrics and files go with them. This can’t be undone.",
  },
};

/** Fixed when the dialog opens, so that an execution that starts meanwhile is not touched. */
export interface BulkPlan {
  action: BulkAction;
  ids: string[];
  /** How many of them it suits. */
  count: number;
}

interface BulkDialogProps {
  plan: BulkPlan;
  onDone: (outcome: Outcome) => void;
  onClose: () => void;
}

export function BulkDialog({ plan: { action, ids, count }, onDone, onClose }: BulkDialogProps): ReactElement {
  const client = useApolloClient();
  const [labels, setLabels] = useState<Label[]>([{ key: "", value: "" }]);
  const [remove, setRemove] = useState("");
  const { verb, done, description } = BULK_FORMS[action];

  async function act(): Promise<void> {
    const changes = { labels: labelsToSend(labels), remove: remove.split(/[\s,]+/).filter(Boolean) };
    if (action === "LABEL" && Object.keys(changes.labels).length + changes.remove.length === 0)
      throw new Error("Name a label to add or to remove.");
    const variables = { action, ids, ...(action === "LABEL" && changes) };
    const { data } = await client.mutate({ mutation: ActOnExecutionsDocument, variables });
    if (!data) throw new Error("The server gave no answer.");
    const report = data.actOnExecutions;
    onDone({
      summary: `${done} ${countOf(report.done.length, "execution")}`,
      refused: report.refused.map(({ id, reason }) => ({ name: id, reason })),
    });
  }

  return (
    <ConfirmDialog
      title={`${verb} ${countOf(count, "execution")}?`}
      description={description}
      confirmLabel={verb}
      variant={action === "KILL" || action === "DELETE" ? "danger" : "primary"}
      onConfirm={act}
      onClose={onClose}
    >
      {count < ids.length && (
        <Notice tone="neutral">
          Of the {ids.length.toLocaleString()} selected, {(ids.length - count).toLocaleString()} can’t take this now.
          You will be told why.
        </Notice>
      )}
      {action === "LABEL" && (
        <>
          <LabelFields labels={labels} onChange={setLabels} />
          <TextField label="Keys to remove" hint="With commas between them." value={remove} onChange={setRemove} />
        </>
      )}
    </ConfirmDialog>
  );
}
