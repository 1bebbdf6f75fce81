import { getNamedType, type GraphQLField, type GraphQLType, isObjectType, isRequiredArgument } from "graphql";
import { expect, test } from "vitest";
import { sql } from "../../../prisma/test/empty-database.ts";
import { addMember } from "../../../services/test/instance.ts";
import { schema } from "../../src/graphql/schema.ts";
import { REST_ROUTES } from "../../src/rest/index.ts";
import { BASIC, codeOf } from "../served.ts";
import { MEMBERS } from "./callers.ts";
import { REST_RULES, ROUTE_CALLS, ROUTE_RULES } from "./route-rules.ts";
import { RULES } from "./rules.ts";
import { MARK, openScene, type Scene } from "./scene.ts";

const REFUSALS = ["UNAUTHENTICATED", "FORBIDDEN", "NOT_FOUND"];

/** Changes to no tenant: these are recorded elsewhere, or only for an account that exists. */
const NOT_IN_MAINS_LOG = ["createTenant", "requestPasswordReset"];

const ROOTS = {
  query: schema.getQueryType(),
  mutation: schema.getMutationType(),
  subscription: schema.getSubscriptionType(),
};
const OPERATIONS = new Map(
  Object.entries(ROOTS).flatMap(([kind, type]) =>
    Object.values(type.getFields()).map((field) => [field.name, { kind, field }]),
  ),
);

/** Every field, three levels down, that needs no argument. */
function everything(type: GraphQLType, depth = 3): string {
  const named = getNamedType(type);
  if (!isObjectType(named)) return "";
  const fields = Object.values(named.getFields())
    .filter((field) => !field.args.some(isRequiredArgument) && (depth > 1 || !isObjectType(getNamedType(field.type))))
    .map(
      (field) =>
        `${field.name}${field.args.some(({ name }) => name === "first") ? "(first: 5)" : ""} ${everything(field.type, depth - 1)}`,
    );
  return `{ __typename ${fields.join(" ")} }`;
}

async function call(scene: Scene, kind: string, field: GraphQLField<unknown, unknown>, given: object, headers: object) {
  const args = field.args.filter(({ name }) => name in given);
  const list = (items: string[]) => (items.length > 0 ? `(${items.join(", ")})` : "");
  const query = `${kind}${list(args.map(({ name, type }) => `$${name}: ${type}`))} {
    ${field.name}${list(args.map(({ name }) => `${name}: $${name}`))} ${everything(field.type)} }`;
  const variables = Object.fromEntries(args.map(({ name }) => [name, given[name]]));
  if (kind !== "subscription") return scene.ask(query, variables, headers);
  for await (const result of scene.socket(headers).iterate({ query, variables })) return result;
}

async function callersIn(scene: Scene) {
  const abroad = await scene.browser("other", { admin: "" });
  const callers = { stranger: {}, outsider: { ...abroad, "x-tenant": "main" } };
  for (const [name, roles] of Object.entries(MEMBERS)) callers[name] = await scene.browser("main", roles);
  return { abroad, callers: Object.entries({ ...callers, operator: { cookie: await scene.cookie() } }) };
}

test("every query, mutation and subscription has a rule", () => {
  expect(Object.keys(RULES).sort()).toEqual([...OPERATIONS.keys()].sort());
});

test(
  "each gives each caller exactly the access intended, and each change is logged",
  { timeout: 240_000 },
  async () => {
    const scene = await openScene();
    const { abroad, callers } = await callersIn(scene);
    const entries = async () =>
      (await scene.app.database.of("main").audit.chain(),
      await sql(scene.url, "SELECT max(number) FROM audit_entries WHERE tenant_id = 'main'"))[0].max;

    for (const [name, { allowed, given, ends, shownTo }] of Object.entries(RULES)) {
      const { kind, field } = OPERATIONS.get(name);
      let unused: object;
      async function attempt(headers: object) {
        const values = unused ?? (await given?.(scene)) ?? {};
        const before = kind === "mutation" && (await entries());
        const result = await call(scene, kind, field, values, headers);
        unused = kind !== "mutation" || REFUSALS.includes(codeOf(result)) ? values : undefined;
        const isLogged = kind === "mutation" && (await entries()) > before;
        return { code: codeOf(result), text: JSON.stringify(result), isLogged };
      }

      // In their own tenant, another's admin may do much, but sees and changes nothing of main even knowing its ids.
      if (!allowed.includes("stranger")) {
        const { text, isLogged } = await attempt(abroad);
        expect.soft([text.includes(MARK), isLogged], `${name} from another tenant`).toEqual([false, false]);
      }
      for (const [caller, headers] of callers) {
        const { code, text, isLogged } = await attempt(headers);
        const what = `${name} as ${caller}: ${text.slice(0, 200)}`;
        if (allowed.includes(caller)) {
          expect.soft(code, what).toBe(ends);
          if (shownTo) expect.soft(text.includes(MARK), what).toBe(shownTo.includes(caller));
          if (kind === "mutation" && !ends)
            expect.soft(isLogged, `logged ${what}`).toBe(!NOT_IN_MAINS_LOG.includes(name));
        } else {
          expect.soft(name === "leaveTenant" && caller === "operator" ? ["CONFLICT"] : REFUSALS, what).toContain(code);
          expect.soft([text.includes(MARK), isLogged], what).toEqual([false, false]);
        }
      }
    }
    expect(scene.faults).toEqual([]);
  },
);

test("each HTTP route has a rule, and answers exactly those that it names", async () => {
  const scene = await openScene();
  const { callers } = await callersIn(scene);
  const execution = await scene.execution("paused");
  const answered = {};
  for (const { path } of scene.routes) {
    answered[path] = [];
    for (const [caller, headers] of callers) {
      const [method, query] = ROUTE_CALLS[path] ?? ["GET", ""];
      const { status, ok } = await fetch(scene.origin + path + query.replace("EXECUTION", execution), {
        method,
        headers,
      });
      expect([200, 201, 401, 403, 404, 405]).toContain(status);
      if (ok) answered[path].push(caller);
    }
    answered[path].sort();
  }
  expect(answered).toEqual(
    Object.fromEntries(Object.entries(ROUTE_RULES).map(([path, who]) => [path, who.toSorted()])),
  );
});

test("so does each REST route", { timeout: 120_000 }, async () => {
  const names = REST_ROUTES.map(({ methods, pattern }) => `${methods.join("|")} ${pattern}`);
  expect(names.sort()).toEqual(Object.keys(REST_RULES).sort());
  const scene = await openScene();
  const bearer = ({ secret }) => ({ authorization: `Bearer ${secret}` });
  const outsider = await addMember(scene.app, { ...scene.operator, tenant: "other" }, "outsider", { admin: "" });
  const callers = { stranger: {}, outsider: bearer(outsider), operator: BASIC };
  for (const [name, roles] of Object.entries(MEMBERS)) callers[name] = bearer(await scene.member(roles));
  for (const [name, { allowed, given, isList }] of Object.entries(REST_RULES)) {
    const [method] = name.split(/[| ]/);
    const served = [];
    let request;
    for (const [caller, headers] of Object.entries(callers)) {
      const [path, body] = [(request ??= await given(scene))].flat();
      const response = await fetch(`${scene.origin}/api/v1/main/${path}`, { method, headers, body });
      const text = await response.text();
      expect.soft([200, 202, 204, 401, 403, 404], `${name} as ${caller}: ${text}`).toContain(response.status);
      if (text.includes(MARK) || (response.ok && !isList)) served.push(caller);
      if (response.ok && method !== "GET") request = undefined;
    }
    expect.soft(served.sort(), name).toEqual(allowed.toSorted());
  }
  expect(scene.faults).toEqual([]);
});
