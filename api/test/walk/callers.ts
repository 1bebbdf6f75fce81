/** Each role is bound for the whole tenant. `lead` is the admin of the namespace in question, `neighbour` of another. */
export const MEMBERS = {
  nobody: {},
  viewer: { viewer: "" },
  launcher: { launcher: "" },
  approver: { approver: "" },
  editor: { editor: "" },
  admin: { admin: "" },
  lead: { admin: "team" },
  neighbour: { admin: "teammates" },
};

export const ADMIN = ["admin", "operator"];
export const MANAGERS = [...ADMIN, "lead"];
export const EDITORS = [...MANAGERS, "editor"];
export const LAUNCHERS = [...EDITORS, "launcher"];
export const VIEWERS = [...LAUNCHERS, "approver", "viewer"];
export const ANY_ROLE = [...VIEWERS, "neighbour"];
export const ANY_MANAGER = [...MANAGERS, "neighbour"];
export const ANY_MEMBER = [...ANY_ROLE, "nobody"];
export const SIGNED_IN = [...ANY_MEMBER, "outsider"];
export const ANYONE = [...SIGNED_IN, "stranger"];
