import type { ReactElement, ReactNode } from "react";
import type { FormFieldFragment, InputType } from "@/generated/graphql";
import { Field, type ControlAttributes } from "@/ui/field";
import { Markdown } from "@/ui/markdown";
import { BoolControl, ChoiceControl } from "./choice-control";
import type { ControlProps } from "./control";
import { InstantControl } from "./instant-control";
import { MultiChoiceControl } from "./multi-choice-control";
import { SecretControl, TextControl } from "./text-control";

export interface InputFieldProps extends Omit<ControlProps, "attributes"> {
  error: string | undefined;
}

/** The others, such as JSON, go by their own names. */
const TYPE_NAMES: Partial<Record<InputType, string>> = {
  STRING: "Text",
  INT: "Whole number",
  FLOAT: "Number",
  BOOL: "Yes or no",
  SELECT: "Choice",
  MULTISELECT: "Several choices",
  DATE: "Date",
  TIME: "Time",
  DATETIME: "Date and time, in your zone",
  DURATION: "Duration",
  ARRAY: "List",
  EMAIL: "Email address",
  FILE: "File",
  SECRET: "Secret",
};

/** The others are typed as text. */
const CONTROLS: Partial<Record<InputType, (props: ControlProps) => ReactElement>> = {
  BOOL: BoolControl,
  SELECT: ChoiceControl,
  MULTISELECT: MultiChoiceControl,
  DATETIME: InstantControl,
  SECRET: SecretControl,
};

function describeType({ type, itemType }: FormFieldFragment): string {
  return type === "ARRAY" && itemType ? `List of ${itemType}` : (TYPE_NAMES[type] ?? type);
}

function describeRange({ type, min, max }: FormFieldFragment): string | undefined {
  // The bounds of an instant are in another zone than the one that its control shows.
  if (type === "DATETIME") return undefined;
  if (min !== null && max !== null) return `${min} to ${max}`;
  if (min !== null) return `from ${min}`;
  return max === null ? undefined : `up to ${max}`;
}

export function InputField({ error, ...props }: InputFieldProps): ReactElement {
  const { input } = props;
  const Control = CONTROLS[input.itemType === "SECRET" ? "SECRET" : input.type] ?? TextControl;
  return (
    <InputFrame input={input} error={error}>
      {(attributes) => <Control attributes={attributes} {...props} />}
    </InputFrame>
  );
}

interface InputFrameProps extends Pick<InputFieldProps, "input" | "error"> {
  children: (attributes: ControlAttributes) => ReactNode;
}

/** An input's name, type, description and error, around its control. */
export function InputFrame({ input, error, children }: InputFrameProps): ReactElement {
  const note = [describeType(input), describeRange(input), !input.required && "optional"].filter(Boolean).join(" · ");
  return (
    <Field
      label={input.displayName ?? input.id}
      note={note}
      hint={input.description && <Markdown>{input.description}</Markdown>}
      error={error}
    >
      {children}
    </Field>
  );
}
