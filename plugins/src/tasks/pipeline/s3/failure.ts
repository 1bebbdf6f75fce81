import { TaskFailure } from "@millrace/core";
import { AwsFailure } from "../../../aws/aws-failure.ts";

/** Throws the error. One from S3 gives advice by the properties of the S3 tasks, which a stage names differently. */
export function failInStageWords(error: unknown): never {
  if (!(error instanceof AwsFailure)) throw error;
  throw new TaskFailure(inStageWords(error), { cause: error });
}

export function inStageWords({ message }: AwsFailure): string {
  return message
    .replace(/accessKeyId(, secretKeyId and sessionToken| and secretKeyId)$/, '"user" and "password"')
    .replace(/"bucket"$/, '"topics"');
}
