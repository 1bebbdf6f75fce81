import type { ReactNode } from "react";
import { FileField } from "./file-field";
import { FileListField } from "./file-list-field";
import { InputField } from "./input-field";
import type { InputForm } from "./use-input-form";
import type { Sending } from "./use-sending";

export function InputFields({ form, sending }: { form: InputForm; sending: Sending }): ReactNode {
  return form.fields
    .filter(({ enabled }) => enabled)
    .map((field) => {
      const props = {
        input: field,
        value: form.textOf(field),
        error: form.problemOf(field) ?? sending.refusalAt(field.id),
        onChange: (text: string): void => form.change(field.id, text),
      };
      const isFileList = field.type === "ARRAY" && field.itemType === "FILE";
      const UploadField = isFileList ? FileListField : FileField;
      return (isFileList || field.type === "FILE") && form.uploadTo !== undefined ? (
        <UploadField key={field.id} {...props} namespace={form.uploadTo} waitFor={form.waitFor} />
      ) : (
        <InputField key={field.id} {...props} />
      );
    });
}
