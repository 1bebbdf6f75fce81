import { CircleAlert } from "lucide-react";
import { useId, type ReactElement, type ReactNode } from "react";

/** What ties a control to its label, hint and error. */
export interface ControlAttributes {
  id: string;
  "aria-describedby": string;
  "aria-invalid": boolean;
}

interface FieldProps {
  label: string;
  /** Shown opposite the label. */
  note?: string;
  hint?: ReactNode;
  error?: string;
  children: (attributes: ControlAttributes) => ReactNode;
}

/** For a group of controls, which a label can't name by pointing at it. */
export function labelIdOf({ id }: Pick<ControlAttributes, "id">): string {
  return `${id}-label`;
}

export function Field({ label, note, hint, error, children }: FieldProps): ReactElement {
  const id = useId();
  return (
    <div className="flex flex-col gap-1.5">
      <div className="flex items-baseline justify-between gap-3">
        <label id={labelIdOf({ id })} htmlFor={id} className="font-medium wrap-anywhere">
          {label}
        </label>
        {note && <span className="shrink-0 text-xs text-muted">{note}</span>}
      </div>
      {children({ id, "aria-describedby": `${id}-description`, "aria-invalid": error !== undefined })}
      <div id={`${id}-description`} className="space-y-1 text-[0.8125rem] wrap-anywhere empty:hidden">
        {error && (
          <p role="alert" className="flex gap-1.5 text-bad">
            <CircleAlert className="mt-0.5 size-3.5 shrink-0" />
            <span className="first-letter:uppercase">{error}</span>
          </p>
        )}
        {hint && <div className="text-muted">{hint}</div>}
      </div>
    </div>
  );
}
