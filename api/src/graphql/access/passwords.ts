import { changePassword, createPasswordReset, requestPasswordReset, resetPassword } from "@millrace/services";
import { builder } from "../builder.ts";
import { UserType } from "./viewer.ts";

builder.mutationFields((t) => ({
  requestPasswordReset: t.boolean({
    description: "Mails a link if there is such an account, and answers the same if not. Needs no sign-in.",
    args: { email: t.arg.string({ required: true }) },
    resolve: (_, { email }, { app, entrance }) => requestPasswordReset(app, entrance, email),
  }),
  createPasswordReset: t.string({
    description: "A link to hand over. An admin gets one for a member of no other tenant, and the operator for anyone.",
    args: { email: t.arg.string({ required: true }) },
    resolve: async (_, { email }, { app, actor }) => createPasswordReset(app, await actor(), email),
  }),
  resetPassword: t.field({
    type: UserType,
    description: "The token is what follows the # in the link. It ends all of the account's sign-ins.",
    args: {
      token: t.arg.string({ required: true, description: "What follows the # in the link." }),
      password: t.arg.string({ required: true }),
    },
    resolve: (_, { token, password }, { app, entrance }) => resetPassword(app, entrance, token, password),
  }),
  changePassword: t.boolean({
    description: "It ends all of the caller's sign-ins.",
    args: {
      current: t.arg.string({ required: true, description: "The password that is being replaced." }),
      password: t.arg.string({ required: true }),
    },
    resolve: async (_, { current, password }, { app, person }) =>
      changePassword(app, await person(), current, password),
  }),
}));
