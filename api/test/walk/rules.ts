import { saveFlow, saveTemplate } from "@millrace/services";
import { source } from "../../../services/test/instance.ts";
import {
  ADMIN,
  ANYONE,
  ANY_MANAGER,
  ANY_MEMBER,
  ANY_ROLE,
  EDITORS,
  LAUNCHERS,
  MANAGERS,
  SIGNED_IN,
  VIEWERS,
} from "./callers.ts";
import { MARK, type Scene } from "./scene.ts";

// Who may do what is written out here by hand, and not derived from the roles, so that a change to either shows.

export interface Rule {
  readonly allowed: readonly string[];
  readonly given?: (scene: Scene) => object | Promise<object>;
  /** What even those who are allowed get, where the operation needs a secret or a state that this test does not give. */
  readonly ends?: string;
  /** Every member may ask, and these get what is there while the others get an empty list. */
  readonly shownTo?: readonly string[];
}

const rule = (allowed: readonly string[], given?: Rule["given"], more: Partial<Rule> = {}): Rule => ({
  allowed,
  given,
  ...more,
});
const on =
  (flow: Parameters<Scene["execution"]>[0], key = "id") =>
  async (scene: Scene) => ({ [key]: await scene.execution(flow) });
const newFlow = ({ name }: Scene) => ({
  source: source("tasks: [{ id: t, type: core.log.Log, message: hi }]", name(), "team"),
});
const newApproval = async (scene: Scene) => ({ id: `${await scene.execution("paused")}-2-1` });
const COMMAND = { namespace: "team", flowId: "triggered", triggerId: "command" };
const BACKFILL = {
  input: { namespace: "team", flowId: "scheduled", triggerId: "daily", start: "2024-01-01", end: "2024-01-02" },
};
/** A trigger may have only a few that are open, so each call gets a flow of its own. */
const newRange = async (scene: Scene) => {
  const flowId = await scene.copyFlow("scheduled");
  return { input: { ...BACKFILL.input, flowId } };
};
const newBackfill = async (scene: Scene) => ({
  id: (await scene.as("startBackfill", (await newRange(scene)).input)).id,
});
const newGroup = (scene: Scene) => scene.as("createGroup", scene.name());
export const newKey = async (scene: Scene) => {
  const key = { namespace: "team", key: scene.name() };
  await scene.as("setKeyValue", { ...key, value: MARK });
  return key;
};
export const newFile = async (scene: Scene) => {
  const file = { namespace: "team", path: scene.name() };
  await scene.as("writeNamespaceFile", { ...file, body: [Buffer.from(MARK)] });
  return file;
};
const newSecret = async (scene: Scene) => {
  const key = { namespace: "team", key: scene.name() };
  await scene.as("setSecret", { ...key, value: "hunter2", description: MARK });
  return key;
};
const newNamespace = async (scene: Scene) => {
  const id = `team.${scene.name()}`;
  await scene.as("createNamespace", id, `description: ${MARK}`);
  return { id };
};
const byAnother = async (scene: Scene, save: typeof saveFlow | typeof saveTemplate) =>
  save(scene.app, await scene.member({ editor: "team" }), newFlow(scene).source);
export const suiteSource = (id: string, flowId: string) =>
  `{ id: ${id}, namespace: team, flowId: ${flowId}, testCases: [{ id: a, assertions: [{ value: 1, equalTo: 1 }] }] }`;
export const newSuite = async (scene: Scene) => {
  const [suiteId, flowId] = [scene.name(), await scene.copyFlow("failed")];
  await scene.as("saveTestSuite", `# ${MARK}\n${suiteSource(suiteId, flowId)}`);
  return { namespace: "team", suiteId, flowId };
};
const withLink = (link: unknown) => ({ token: String(link).split("#")[1], password: "a good password" });
const newInvitation = async (scene: Scene) =>
  withLink((await scene.as("invite", { email: `${scene.name()}@example.com`, roleId: "viewer" })).link);
const guess = () => ({ token: "a guess", email: "eve@example.com", password: "a good password" });

export const RULES: Record<string, Rule> = {
  setupRequired: rule(ANYONE),
  signInOptions: rule(ANYONE),
  permissions: rule(ANYONE),
  completeSetup: rule(ANYONE, guess, { ends: "CONFLICT" }),
  signIn: rule(ANYONE, () => ({ email: "ada@example.com", password: "colons: are fine" })),
  signOut: rule(ANYONE, async (scene) => ({ secret: await scene.signIn() })),
  signUp: rule([], () => ({ tenantId: "new", tenantName: "New" })),
  signInWithProvider: rule([], () => ({ provider: "github", subject: "1", verifiedEmail: "ada@example.com" })),
  requestPasswordReset: rule(ANYONE, ({ name }) => ({ email: `${name()}@example.com` })),
  // Holding the link is the authority. Without one, services/test/accounts.test.ts shows that they refuse.
  resetPassword: rule(ANYONE, async (scene) =>
    withLink(await scene.as("createPasswordReset", (await scene.member()).email)),
  ),
  openInvitation: rule(ANYONE, newInvitation),
  acceptInvitation: rule(ANYONE, newInvitation),

  account: rule(SIGNED_IN),
  changePassword: rule(SIGNED_IN, () => ({ current: "x".repeat(2000), password: "a new password" }), {
    ends: "BAD_USER_INPUT",
  }),
  viewer: rule(ANY_MEMBER),
  apiTokens: rule(ADMIN, async (scene) => ({ memberId: (await scene.member()).userId })),
  apiTokensConnection: rule(ADMIN, async (scene) => ({ memberId: (await scene.member()).userId })),
  createApiToken: rule(ANY_MEMBER, () => ({ name: "mine" })),
  revokeApiToken: rule(ADMIN, async (scene) => ({ id: (await scene.as("createApiToken", MARK)).id })),

  flows: rule(ANY_MEMBER, undefined, { shownTo: VIEWERS }),
  executions: rule(ANY_MEMBER, () => ({ first: 1, filter: { namespace: "team" } }), { shownTo: VIEWERS }),
  catalogue: rule(ANY_ROLE),
  exampleFlows: rule(ANY_ROLE),
  validateFlow: rule(ANY_ROLE, newFlow),
  sourceTopology: rule(ANY_ROLE, newFlow),
  flowDependencies: rule(VIEWERS, () => ({ namespace: "team", flowId: "paused" })),
  pools: rule(ANY_ROLE),
  poolsConnection: rule(ANY_ROLE),
  dashboard: rule(ANY_MEMBER),
  nextSchedules: rule(ANY_MEMBER),
  flow: rule(VIEWERS, () => ({ namespace: "team", flowId: "paused" })),
  inputForm: rule(VIEWERS, () => ({ namespace: "team", flowId: "paused" })),
  template: rule(VIEWERS, () => ({ namespace: "team", templateId: "part" })),
  templates: rule(VIEWERS, () => ({ namespace: "team" })),
  validateTemplate: rule(ANY_ROLE, newFlow),
  flowRevisions: rule(VIEWERS, () => ({ namespace: "team", flowId: "paused" })),
  deleteFlow: rule(EDITORS, async (scene) => ({ namespace: "team", flowId: await scene.copyFlow("paused") })),
  saveFlow: rule(EDITORS, newFlow),
  saveTemplate: rule(EDITORS, newFlow),
  testSuite: rule(VIEWERS, newSuite),
  testSuites: rule(ANY_MEMBER, async (scene) => ({ namespace: (await newSuite(scene)).namespace }), {
    shownTo: VIEWERS,
  }),
  validateTestSuite: rule(ANY_ROLE, ({ name }) => ({ source: suiteSource(name(), "failed") })),
  saveTestSuite: rule(EDITORS, ({ name }) => ({ source: suiteSource(name(), "failed") })),
  deleteTestSuite: rule(EDITORS, newSuite),
  runTestSuite: rule(EDITORS, newSuite),
  runTestSuites: rule(EDITORS, newSuite),
  deleteTemplate: rule(EDITORS, (scene) => byAnother(scene, saveTemplate)),
  deploy: rule(EDITORS, (scene) => ({ input: { flows: [{ file: "new.yaml", ...newFlow(scene) }] } })),
  deployedItems: rule(VIEWERS, () => ({ namespaces: ["team"] })),
  setPool: rule(ADMIN, ({ name }) => ({ name: name(), slots: 1 })),

  execution: rule(VIEWERS, on("paused")),
  executionChanged: rule(VIEWERS, on("paused")),
  searchLogs: rule(ANY_MEMBER, () => ({ first: 1, filter: { namespace: "team" } }), { shownTo: VIEWERS }),
  pipelineRunsChanged: rule(VIEWERS, on("paused", "executionId")),
  logsAppended: rule(VIEWERS, on("paused", "executionId")),
  startExecution: rule(LAUNCHERS, () => ({ input: { namespace: "team", flowId: "paused" } })),
  killExecution: rule(LAUNCHERS, on("paused")),
  executionSelection: rule(ANY_MEMBER, () => ({ filter: {} })),
  actOnExecutions: rule(LAUNCHERS, async (scene) => ({
    action: "KILL",
    filter: { ids: [await scene.execution("paused")] },
  })),
  setFlowDisabled: rule(EDITORS, async (scene) => ({
    namespace: "team",
    flowId: await scene.copyFlow("failed"),
    disabled: true,
  })),
  restartExecution: rule(LAUNCHERS, on("failed")),
  replayExecution: rule(LAUNCHERS, on("failed")),
  resumeExecution: rule([...EDITORS, "approver"], on("paused")),
  pauseExecution: rule(EDITORS, on("running")),
  unqueueExecution: rule(EDITORS, on("queued")),
  labelExecution: rule(EDITORS, async (scene) => ({ id: await scene.execution("paused"), labels: { a: "b" } })),
  clearNode: rule(EDITORS, async (scene) => {
    const id = await scene.execution("graph");
    return { id, taskRunId: `${id}-2` };
  }),
  changeTaskRunState: rule(EDITORS, async (scene) => {
    const id = await scene.execution("failed");
    return { id, taskRunId: `${id}-1`, state: "SUCCESS" };
  }),

  approvals: rule(ANY_MEMBER, () => ({ first: 1 }), { shownTo: VIEWERS }),
  inboxChanged: rule(ANY_MEMBER),
  tenantChanged: rule(ANY_MEMBER),
  logsChanged: rule(ANY_MEMBER),
  approval: rule(VIEWERS, newApproval),
  answerApproval: rule([...EDITORS, "approver"], async (scene) => ({
    ...(await newApproval(scene)),
    decision: "DENIED",
  })),

  triggers: rule(ANY_MEMBER, undefined, { shownTo: VIEWERS }),
  trigger: rule(VIEWERS, () => COMMAND),
  switchTrigger: rule(EDITORS, async (scene) => {
    await scene.as("switchTrigger", { ...COMMAND, on: true });
    return { ...COMMAND, on: false };
  }),
  checkpoints: rule(VIEWERS, () => ({ namespace: "team", flowId: "paused" })),
  resetCheckpoints: rule(EDITORS, () => ({ namespace: "team", flowId: "paused" })),
  resetTrigger: rule(EDITORS, () => ({ ...COMMAND, triggerId: "poll" })),

  backfillPreview: rule(VIEWERS, () => BACKFILL),
  backfill: rule(VIEWERS, newBackfill),
  startBackfill: rule(EDITORS, newRange),
  pauseBackfill: rule(EDITORS, newBackfill),
  resumeBackfill: rule(EDITORS, async (scene) => {
    const backfill = await newBackfill(scene);
    await scene.as("pauseBackfill", backfill.id);
    return backfill;
  }),
  cancelBackfill: rule(EDITORS, newBackfill),

  keyValue: rule(VIEWERS, newKey),
  keyValues: rule(VIEWERS, newKey),
  setKeyValue: rule(EDITORS, ({ name }) => ({ namespace: "team", key: name(), value: 1 })),
  deleteKeyValue: rule(EDITORS, newKey),

  namespaceFiles: rule(VIEWERS, async (scene) => ({ ...(await newFile(scene)), first: 5 })),
  namespaceFile: rule(VIEWERS, newFile),
  file: rule(VIEWERS, async (scene) => ({ uri: `nsfile://team/${(await newFile(scene)).path}` })),
  filePreview: rule(VIEWERS, async (scene) => ({ uri: `nsfile://team/${(await newFile(scene)).path}` })),
  evaluateExpression: rule(VIEWERS, async (scene) => ({
    executionId: await scene.execution("paused"),
    expression: "printContext()",
  })),
  writeNamespaceFile: rule(EDITORS, ({ name }) => ({ namespace: "team", path: name(), content: "new" })),
  restoreNamespaceFile: rule(EDITORS, async (scene) => ({ ...(await newFile(scene)), version: 1 })),
  moveNamespaceFile: rule(EDITORS, async (scene) => ({ ...(await newFile(scene)), to: scene.name() })),
  deleteNamespaceFile: rule(EDITORS, newFile),

  namespaces: rule(ANY_MEMBER, undefined, { shownTo: VIEWERS }),
  namespacesConnection: rule(ANY_MEMBER, undefined, { shownTo: VIEWERS }),
  namespace: rule(VIEWERS, () => ({ id: "team" })),
  validateNamespaceSettings: rule(ANY_ROLE, () => ({ source: "description: new" })),
  createNamespace: rule(MANAGERS, ({ name }) => ({ id: `team.${name()}` })),
  updateNamespace: rule(MANAGERS, async (scene) => ({ ...(await newNamespace(scene)), source: "description: new" })),
  deleteNamespace: rule(MANAGERS, newNamespace),
  secrets: rule(EDITORS, newSecret),
  setSecret: rule(EDITORS, ({ name }) => ({ namespace: "team", key: name(), value: "hunter2" })),
  deleteSecret: rule(EDITORS, newSecret),
  takeOverFlow: rule(EDITORS, (scene) => byAnother(scene, saveFlow)),
  takeOverTemplate: rule(EDITORS, (scene) => byAnother(scene, saveTemplate)),

  members: rule(ANY_MANAGER),
  membersConnection: rule(ANY_MANAGER),
  groups: rule(ANY_MANAGER),
  groupsConnection: rule(ANY_MANAGER),
  roles: rule(ANY_MANAGER),
  rolesConnection: rule(ANY_MANAGER),
  bindings: rule(ANY_MANAGER),
  bindingsConnection: rule(ANY_MANAGER),
  invitations: rule(ANY_MANAGER, undefined, { shownTo: ADMIN }),
  invitationsConnection: rule(ANY_MANAGER, undefined, { shownTo: ADMIN }),
  whoCanDoWhat: rule(MANAGERS, () => ({ namespace: "team" })),
  whoCanDoWhatConnection: rule(MANAGERS, () => ({ namespace: "team" })),
  invite: rule(MANAGERS, ({ name }) => ({ email: `${name()}@example.com`, roleId: "viewer", namespace: "team" })),
  revokeInvitation: rule(MANAGERS, async (scene) => {
    const request = { email: `${scene.name()}@example.com`, roleId: "viewer", namespace: "team" };
    return (await scene.as("invite", request)).invitation as never;
  }),
  createBinding: rule(MANAGERS, async (scene) => ({
    roleId: "viewer",
    namespace: "team",
    groupId: (await newGroup(scene)).id,
  })),
  deleteBinding: rule(MANAGERS, async (scene) =>
    scene.as("createBinding", { roleId: "viewer", namespace: "team", groupId: (await newGroup(scene)).id }),
  ),
  createServiceAccount: rule(ADMIN, ({ name }) => ({ name: name() })),
  removeMember: rule(ADMIN, async (scene) => ({ id: (await scene.member()).userId })),
  createPasswordReset: rule(ADMIN, (scene) => scene.member()),
  createGroup: rule(ADMIN, ({ name }) => ({ id: name() })),
  deleteGroup: rule(ADMIN, newGroup),
  addGroupMember: rule(ADMIN, async (scene) => ({
    groupId: (await newGroup(scene)).id,
    memberId: scene.operator.userId,
  })),
  removeGroupMember: rule(ADMIN, async (scene) => {
    const { id } = await scene.as("addGroupMember", (await newGroup(scene)).id, scene.operator.userId);
    return { groupId: id, memberId: scene.operator.userId };
  }),
  saveRole: rule(ADMIN, ({ name }) => ({ id: name(), permissions: ["kv:read"] })),
  deleteRole: rule(ADMIN, (scene) => scene.as("saveRole", { id: scene.name(), description: "", permissions: [] })),
  auditLog: rule(ADMIN),

  slack: rule(ANY_MEMBER, undefined, { shownTo: ANY_MEMBER }),
  createSlackLinkCode: rule(ANY_MEMBER),
  unlinkSlackUser: rule(ADMIN, async (scene) => {
    const { userId } = await scene.member();
    const link = { userId, slackUserId: userId, slackName: MARK, linkedAt: new Date() };
    await scene.app.database.of("main").slackLinks.add(link, "T1");
    return { memberId: userId };
  }),
  setSlackMatchEmails: rule(ADMIN, () => ({ matchEmails: true })),
  sendSlackTest: rule(ADMIN, () => ({ channel: "#team" })),
  connectSlack: rule(ADMIN, ({ slackApp }) => slackApp),
  disconnectSlack: rule(ADMIN, (scene) => scene.as("connectSlack", scene.slackApp)),

  allTenants: rule(["operator"]),
  instanceStatus: rule(["operator"]),
  instanceChanged: rule(["operator"]),
  createTenant: rule(["operator"], ({ name }) => ({ id: name(), name: "New" })),
  setTenantTrust: rule(["operator"], () => ({ id: "main", trusted: true })),
  setTenantQuotas: rule(["operator"], () => ({ id: "main", maxRunningExecutions: 100_000 })),

  // Last, because it ends each caller's membership. By then the operator is the last admin.
  leaveTenant: rule(ANY_MEMBER.filter((caller) => caller !== "operator")),
};
