import { useState, type ReactElement } from "react";
import { labelsToSend } from "@/labels/label";
import { LabelFields } from "@/labels/label-fields";
import { LABEL_PARAMETER } from "@/navigation/paths";
import { useUrlFilter } from "@/navigation/use-url-filter";
import { toWallClock } from "@/time/wall-clock";
import { Field } from "@/ui/field";
import { FormDialog } from "@/ui/form-dialog";
import { TextField } from "@/ui/text-field";
import { labelsIn } from "./execution-filter";

const toInstant = (wallClock: string): string => wallClock && new Date(wallClock).toISOString();

export function MoreFiltersDialog({ onClose }: { onClose: () => void }): ReactElement {
  const [params, setParams] = useUrlFilter();
  const given = (name: string): string => params.get(name) ?? "";
  const [labels, setLabels] = useState(() => labelsIn(params));
  const [values, setValues] = useState({
    from: toWallClock(given("from")),
    to: toWallClock(given("to")),
    trigger: given("trigger"),
    startedBy: given("startedBy"),
    subflows: given("subflows"),
    id: params.getAll("id").join(" "),
  });
  const bind = (name: keyof typeof values): { value: string; onChange: (value: string) => void } => ({
    value: values[name],
    onChange: (value) => setValues({ ...values, [name]: value }),
  });

  function apply(): Promise<void> {
    const [from, to] = [toInstant(values.from), toInstant(values.to)];
    if (from && to && from >= to) return Promise.reject(new Error("“From” must be earlier than “Before”."));
    if (labels.some(({ key, value }) => !key.trim() !== !value))
      return Promise.reject(new Error("Give each label a key and a value."));
    const wanted = { ...Object.fromEntries(labelsIn(params).map(({ key }) => [key, ""])), ...labelsToSend(labels) };
    setParams({
      from,
      to,
      trigger: values.trigger.trim(),
      startedBy: values.startedBy.trim(),
      subflows: values.subflows,
      id: values.id.split(/[\s,]+/),
      ...Object.fromEntries(Object.entries(wanted).map(([key, value]) => [LABEL_PARAMETER + key, value])),
    });
    return Promise.resolve();
  }

  return (
    <FormDialog
      title="More filters"
      description="An execution must match all of them."
      submitLabel="Apply"
      onSubmit={apply}
      onClose={onClose}
    >
      <div className="grid gap-4 sm:grid-cols-2">
        <TextField label="From" type="datetime-local" step={1} max="2999-12-31T23:59" {...bind("from")} />
        <TextField label="Before" type="datetime-local" step={1} max="2999-12-31T23:59" {...bind("to")} />
        <TextField label="Started by" placeholder="Part of an email" {...bind("startedBy")} />
        <TextField label="Trigger" placeholder="Its id" {...bind("trigger")} />
        <TextField label="Execution ids" {...bind("id")} />
        <Field label="Subflows">
          {(control) => (
            <select
              {...control}
              value={values.subflows}
              onChange={({ target }) => bind("subflows").onChange(target.value)}
              className="control"
            >
              <option value="">Shown</option>
              <option value="hidden">Hidden</option>
              <option value="only">Only subflows</option>
            </select>
          )}
        </Field>
      </div>
      <LabelFields labels={labels} onChange={setLabels} />
    </FormDialog>
  );
}
