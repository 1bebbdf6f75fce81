import { Eye, EyeOff } from "lucide-react";
import {
  useLayoutEffect,
  useRef,
  useState,
  type ChangeEvent,
  type ComponentProps,
  type ReactElement,
  type SyntheticEvent,
} from "react";
import type { InputType } from "@/generated/graphql";
import { Button } from "@/ui/button";
import { isDocument } from "./answers";
import type { ControlProps } from "./control";

// Numbers are typed as text, because a number control silently drops whatever it can't read.
const ATTRIBUTES: Partial<Record<InputType, ComponentProps<"input">>> = {
  INT: { inputMode: "numeric" },
  FLOAT: { inputMode: "decimal" },
  DATE: { type: "date" },
  TIME: { type: "time", step: 1 },
  DURATION: { placeholder: "For example PT1H30M" },
  URI: { inputMode: "url", placeholder: "https://…", spellCheck: false },
  EMAIL: { inputMode: "email", spellCheck: false },
  FILE: { placeholder: "nsfile:///path/to/file", spellCheck: false },
};

export function TextControl({ attributes, input, value, onChange }: ControlProps): ReactElement {
  // Never taken back: swapping the control while somebody types would take the focus away.
  const [multiline] = useState(isDocument(input) || input.type === "ARRAY" || value.includes("\n"));
  // Where the caret goes, once a line of text has been given a second line.
  const [caret, setCaret] = useState<number>();
  const area = useRef<HTMLTextAreaElement>(null);

  useLayoutEffect(() => {
    if (caret === undefined) return;
    area.current?.focus();
    area.current?.setSelectionRange(caret, caret);
  }, [caret]);

  /** A control of one line would drop the line breaks without a word. */
  function insertLines(event: SyntheticEvent<HTMLInputElement>, text: string): void {
    if (input.type !== "STRING" || !text.includes("\n")) return;
    event.preventDefault();
    const { selectionStart, selectionEnd } = event.currentTarget;
    const start = value.slice(0, selectionStart ?? undefined) + text.replaceAll("\r\n", "\n");
    onChange(start + value.slice(selectionEnd ?? value.length));
    setCaret(start.length);
  }

  const bound = {
    ...attributes,
    ...(input.defaults && { placeholder: input.defaults }),
    "aria-required": input.required,
    value,
    onChange: (event: ChangeEvent<{ value: string }>): void => onChange(event.target.value),
  };
  if (!multiline && caret === undefined) {
    return (
      <input
        {...ATTRIBUTES[input.type]}
        {...bound}
        onPaste={(event) => insertLines(event, event.clipboardData.getData("text").replace(/^([^\r\n]*)\r?\n$/, "$1"))}
        onKeyDown={(event) => event.key === "Enter" && event.shiftKey && insertLines(event, "\n")}
        autoComplete="off"
        className="control w-full"
      />
    );
  }
  const isList = input.type === "ARRAY";
  return (
    <textarea
      ref={area}
      placeholder={isList ? "A list in JSON or YAML" : undefined}
      {...bound}
      rows={isList ? 2 : 4}
      spellCheck={false}
      className="control h-auto py-2 font-mono text-code"
    />
  );
}

export function SecretControl({ attributes, input, value, onChange }: ControlProps): ReactElement {
  const [shown, setShown] = useState(false);
  return (
    <div className="flex gap-2">
      <input
        {...attributes}
        aria-required={input.required}
        type={shown ? "text" : "password"}
        // Browsers ignore "off" here, and would fill in the password of the viewer's account.
        autoComplete="new-password"
        spellCheck={false}
        value={value}
        onChange={(event) => onChange(event.target.value)}
        className="control flex-1"
      />
      <Button
        variant="quiet"
        icon={shown ? EyeOff : Eye}
        aria-label={shown ? "Hide what is typed" : "Show what is typed"}
        onClick={() => setShown(!shown)}
      />
    </div>
  );
}
