import type { ApolloClient } from "@apollo/client";
import { useApolloClient } from "@apollo/client/react";
import { Play } from "lucide-react";
import { useEffect, useState, type ReactElement } from "react";
import {
  PauseFormDocument,
  ResumeExecutionDocument,
  type FormFieldFragment,
  type PauseFormQueryVariables,
} from "@/generated/graphql";
import { describeError } from "@/graphql/errors";
import { InputsForm } from "@/inputs/inputs-form";
import { useInputForm, type Resolution } from "@/inputs/use-input-form";
import { Dialog } from "@/ui/dialog";
import { FormPlaceholder } from "@/ui/loading";
import { Notice } from "@/ui/notice";
import { nameOf, type ActionDialogProps, type SteeredRun } from "./action";

async function findQuestions(client: ApolloClient, variables: PauseFormQueryVariables): Promise<FormFieldFragment[]> {
  const { data } = await client.query({ query: PauseFormDocument, variables, fetchPolicy: "no-cache" });
  const fields = data?.execution.taskRun.pauseInputs;
  if (!fields) throw new Error("This task is no longer waiting.");
  return fields;
}

export function ResumeDialog(props: ActionDialogProps & { taskRun: SteeredRun }): ReactElement {
  const { execution, taskRun, onClose } = props;
  const client = useApolloClient();
  const [questions, setQuestions] = useState<FormFieldFragment[]>();
  const [problem, setProblem] = useState<string>();

  useEffect(() => {
    findQuestions(client, { id: execution.id, taskRunId: taskRun.id }).then(setQuestions, (error: unknown) =>
      setProblem(describeError(error)),
    );
  }, [client, execution.id, taskRun.id]);

  return (
    <Dialog title={`Resume ${nameOf(taskRun)}`} description="The execution goes on from this task." onClose={onClose}>
      {problem && <Notice tone="bad">{problem}</Notice>}
      {questions && <ResumeForm execution={execution} taskRunId={taskRun.id} questions={questions} onClose={onClose} />}
      {!questions && !problem && <FormPlaceholder />}
    </Dialog>
  );
}

interface ResumeFormProps {
  execution: { id: string; namespace: string };
  taskRunId: string;
  questions: FormFieldFragment[];
  onClose: () => void;
}

function ResumeForm({ execution: { id, namespace }, taskRunId, questions, onClose }: ResumeFormProps): ReactElement {
  const client = useApolloClient();
  const resolve = async (inputs: Record<string, string>): Promise<Resolution> => ({
    fields: await findQuestions(client, { id, taskRunId, inputs }),
    checks: [],
  });
  const form = useInputForm(questions, resolve, { uploadTo: namespace });
  return (
    <InputsForm
      form={form}
      whenEmpty="This task asks no questions."
      action={{ label: "Resume", icon: Play }}
      onSubmit={(inputs) =>
        client.mutate({ mutation: ResumeExecutionDocument, variables: { id, taskRunId, inputs } }).then(onClose)
      }
      onCancel={onClose}
    />
  );
}
