import { type FailedCheck, type InputField, VALUE_TYPE_NAMES } from "@millrace/core";
import { getFlow, type InputForm, inputForm } from "@millrace/services";
import { builder } from "./builder.ts";

const InputType = builder.enumType("InputType", {
  description: "The type of an input, as a flow writes it.",
  values: VALUE_TYPE_NAMES,
});
const CheckStyle = builder.enumType("CheckStyle", {
  description: "How a form shows a check's message.",
  values: ["INFO", "SUCCESS", "WARNING", "ERROR"] as const,
});
const CheckBehavior = builder.enumType("CheckBehavior", {
  description: "What a check that fails does to a start: refuse it, fail the execution, or only warn.",
  values: ["BLOCK_EXECUTION", "FAIL_EXECUTION", "CREATE_EXECUTION"] as const,
});

export const FlowInput = builder.objectRef<InputField>("FlowInput").implement({
  description: "An input as a form shows it, given what has been filled in so far.",
  fields: (t) => ({
    id: t.exposeString("id"),
    type: t.expose("type", { type: InputType, description: "What its value is converted to." }),
    itemType: t.expose("itemType", {
      type: InputType,
      nullable: true,
      description: "For an ARRAY or a MULTISELECT: the type of each item.",
    }),
    displayName: t.exposeString("displayName", {
      nullable: true,
      description: "What to label it, in place of its id.",
    }),
    description: t.exposeString("description", { nullable: true }),
    required: t.exposeBoolean("required", { description: "Whether it must end up with a value." }),
    enabled: t.exposeBoolean("enabled", {
      description: "If not, it is not asked for, and a value sent for it is dropped.",
    }),
    dependsOn: t.exposeStringList("dependsOn", {
      description: "The ids of the inputs whose values may change this one.",
    }),
    values: t.exposeStringList("values", { nullable: true, description: "The choices of a SELECT or a MULTISELECT." }),
    valueLabels: t.exposeStringList("valueLabels", {
      nullable: true,
      description: "What to show for each of `values`.",
    }),
    allowCustomValue: t.exposeBoolean("allowCustomValue", {
      description: "Whether a value that is not among `values` is accepted.",
    }),
    isRadio: t.exposeBoolean("isRadio", { description: "Whether to show `values` as radio buttons." }),
    allowedFileExtensions: t.exposeStringList("allowedFileExtensions", {
      nullable: true,
      description: "For a FILE. Null if any will do.",
    }),
    defaults: t.exposeString("defaults", { nullable: true, description: "As text, the way a form would send it." }),
    prefill: t.exposeString("prefill", {
      nullable: true,
      description: "What a form starts with. Unlike a default, it can be cleared.",
    }),
    min: t.exposeString("min", { nullable: true, description: "The least value that it takes, as text." }),
    max: t.exposeString("max", { nullable: true, description: "The greatest value that it takes, as text." }),
    problem: t.exposeString("problem", { nullable: true, description: 'It follows the input\'s name: "is required".' }),
  }),
});

const FailedCheckType = builder.objectRef<FailedCheck>("FailedCheck").implement({
  description: "One of a flow's `checks` that the inputs do not pass.",
  fields: (t) => ({
    message: t.exposeString("message"),
    style: t.expose("style", { type: CheckStyle, description: "How to show the message." }),
    behavior: t.expose("behavior", { type: CheckBehavior, description: "What a start with these inputs would do." }),
  }),
});

const InputFormType = builder.objectRef<InputForm>("InputForm").implement({
  description: "What to ask before a flow is started.",
  fields: (t) => ({
    fields: t.expose("fields", { type: [FlowInput], description: "In the order of the source." }),
    checks: t.expose("checks", {
      type: [FailedCheckType],
      description: "Those that fail. They are tried once every input is valid.",
    }),
  }),
});

builder.queryField("inputForm", (t) =>
  t.field({
    type: InputFormType,
    description: "A flow's inputs, with choices, defaults and problems worked out from those filled in so far.",
    args: {
      namespace: t.arg.string({ required: true }),
      flowId: t.arg.string({ required: true }),
      revision: t.arg.int({ description: "By default, the latest." }),
      inputs: t.arg({ type: "JSON", description: "What has been filled in so far, by input id." }),
    },
    resolve: async (_, { revision, inputs, ...key }, { app, actor }) => {
      return inputForm(app, await actor(), await getFlow(app, await actor(), key, revision ?? undefined), inputs);
    },
  }),
);
