import { printJson } from "@millrace/core";
import { evaluateExpression, type Evaluation, type ExpressionProblem, RESULT_TYPES } from "@millrace/services";
import { withoutNulls } from "./arguments.ts";
import { builder } from "./builder.ts";
import { costs } from "./costs.ts";

const ResultType = builder.enumType("ResultType", {
  description: "The type of an expression's value.",
  values: RESULT_TYPES,
});

const Problem = builder.objectRef<ExpressionProblem>("ExpressionProblem").implement({
  description: "Why an expression has no value.",
  fields: (t) => ({
    message: t.exposeString("message", { description: "Ready to show." }),
    line: t.exposeInt("line", { nullable: true, description: "From 1. Only a fault of syntax has a position." }),
    column: t.exposeInt("column", { nullable: true, description: "From 1." }),
  }),
});

const EvaluationType = builder.objectRef<Evaluation>("Evaluation").implement({
  description: "An expression's value, or its problem.",
  fields: (t) => ({
    json: t.string({
      nullable: true,
      description: "The value as JSON text.",
      resolve: ({ value }) => (value === undefined ? null : printJson(value)),
    }),
    type: t.expose("type", { type: ResultType, nullable: true, description: "Null if there is a problem." }),
    problem: t.expose("problem", { type: Problem, nullable: true, description: "Null if there is a value." }),
  }),
});

builder.queryField("evaluateExpression", (t) =>
  t.field({
    type: EvaluationType,
    description:
      "Evaluates on an execution's masked data, with the caller's own permissions. `secret()` gives a mask, " +
      "and `http()` and `subflow()` are refused.",
    args: {
      executionId: t.arg.id({ required: true, description: "The execution whose context it sees." }),
      taskRunId: t.arg.id({ description: "The task run whose `task`, `taskrun`, `item` and `parent` it sees." }),
      expression: t.arg.string({
        required: true,
        description: "A template, or what would stand between `{{` and `}}`.",
      }),
    },

    // It may use all of a template's budget.
    extensions: costs({ share: 4 }),
    resolve: async (_, request, { app, actor }) => evaluateExpression(app, await actor(), withoutNulls(request)),
  }),
);
