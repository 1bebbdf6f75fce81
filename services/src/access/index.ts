export type { Invitation, Member } from "@millrace/prisma";
export * from "./accept-invitation.ts";
export {
  type Actor,
  authorize,
  effectOf,
  type Entrance,
  type Grant,
  may,
  permissionsIn,
  type Person,
} from "./actor.ts";
export * from "./api-tokens.ts";
export { type Access, type Binding, createBinding, deleteBinding, explainAccess, listBindings } from "./bindings.ts";
export { isServiceAccount } from "./directory.ts";
export * from "./groups.ts";
export * from "./invitations.ts";
export * from "./members.ts";
export { BUILT_IN_ROLES, type PermissionInfo, PERMISSIONS, type Role } from "./permissions.ts";
export { isSameSecret } from "./random-secrets.ts";
export * from "./roles.ts";
