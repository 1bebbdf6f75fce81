import {
  completeSetup,
  isSetupRequired,
  ServiceError,
  type SignIn,
  signIn,
  type SignInOptions,
  signInOptions,
  signInWithProvider,
  signOut,
  signUp,
} from "@millrace/services";
import { withoutNulls } from "../arguments.ts";
import { builder } from "../builder.ts";
import { TenantType } from "../tenants.ts";
import { UserType } from "./viewer.ts";

const SignInType = builder.objectRef<SignIn>("SignIn").implement({
  description: "A browser's session.",
  fields: (t) => ({
    secret: t.exposeString("secret", { description: "What the cookie holds to name it." }),
    expiresAt: t.expose("expiresAt", { type: "DateTime" }),
    user: t.expose("user", { type: UserType, description: "Who has signed in." }),
  }),
});

const Provider = builder.objectRef<SignInOptions["providers"][number]>("SignInProvider").implement({
  description: "An identity provider that the operator has set up.",
  fields: (t) => ({ id: t.exposeID("id"), name: t.exposeString("name") }),
});

const Options = builder.objectRef<SignInOptions>("SignInOptions").implement({
  description: "The ways into this instance.",
  fields: (t) => ({
    providers: t.expose("providers", { type: [Provider], description: "Beside passwords." }),
    signUp: t.exposeBoolean("signUp", { description: "Whether anyone may make an account and a tenant." }),
    mail: t.exposeBoolean("mail", { description: "Whether links can be sent by mail." }),
  }),
});

builder.queryFields((t) => ({
  setupRequired: t.boolean({
    description: "True until the first account exists. Needs no sign-in.",
    resolve: (_, _args, { app }) => isSetupRequired(app),
  }),
  signInOptions: t.field({
    type: Options,
    description: "Needs no sign-in.",
    resolve: (_, _args, { app }) => signInOptions(app),
  }),
}));

builder.mutationFields((t) => ({
  completeSetup: t.field({
    type: UserType,
    description: "Creates the operator and the tenant main. Needs only the token that the first start prints.",
    args: {
      token: t.arg.string({ required: true, description: "From the set-up link." }),
      email: t.arg.string({ required: true }),
      password: t.arg.string({ required: true }),
    },
    resolve: (_, { token, email, password }, { app, entrance }) => completeSetup(app, entrance, token, email, password),
  }),
  signIn: t.field({
    type: SignInType,
    description: "Checks a password and opens the sign-in that a browser's cookie names.",
    args: { email: t.arg.string({ required: true }), password: t.arg.string({ required: true }) },
    resolve: (_, { email, password }, { app, entrance }) => signIn(app, entrance, email, password),
  }),
  signInWithProvider: t.field({
    type: SignInType,
    description: "Only the web app's own server may call it, once it has checked the provider's answer.",
    args: {
      provider: t.arg.string({ required: true, description: "Its id in `signInOptions`." }),
      subject: t.arg.string({ required: true, description: "The provider's own id for the person." }),
      verifiedEmail: t.arg.string({ description: "Only if the provider vouches for it." }),
    },
    resolve(_, identity, { app, entrance, isWebApp }) {
      if (!isWebApp) throw new ServiceError("FORBIDDEN", "only the web app may sign people in with a provider");
      return signInWithProvider(app, entrance, withoutNulls(identity));
    },
  }),
  signOut: t.boolean({
    description: "Ends the sign-in that has this secret.",
    args: { secret: t.arg.string({ required: true, description: "As signIn gave it." }) },
    resolve: (_, { secret }, { app, entrance }) => signOut(app, entrance, secret),
  }),
  signUp: t.field({
    type: TenantType,
    description:
      "If the operator allows it, makes an untrusted tenant: for a new account, or without an email for the caller.",
    args: {
      tenantId: t.arg.id({ required: true }),
      tenantName: t.arg.string({ required: true, description: "What people see in place of its id." }),
      email: t.arg.string(),
      password: t.arg.string(),
    },
    resolve: async (_, request, { app, entrance, personIfAny }) =>
      signUp(app, entrance, { ...withoutNulls(request), person: await personIfAny() }),
  }),
}));
