import { KEY_VALUE_TYPES } from "@millrace/core";
import { deleteKeyValue, getKeyValue, type KeyValue, listKeyValues, setKeyValue } from "@millrace/services";
import { withoutNulls } from "./arguments.ts";
import { builder } from "./builder.ts";
import { connection, pageArgs } from "./connections.ts";

const ValueType = builder.enumType("KeyValueType", {
  description: "The type of a stored value.",
  values: KEY_VALUE_TYPES,
});

const KeyValueType = builder.objectRef<KeyValue>("KeyValue").implement({
  description: "An entry of a namespace's key-value store, which flows read with `kv()`.",
  fields: (t) => ({
    namespace: t.exposeString("namespace"),
    key: t.exposeString("key", { description: "Unique within its namespace." }),
    value: t.field({
      type: "JSON",
      nullable: true,
      description: "A date or a duration is text in ISO 8601.",
      resolve: ({ value }) => value,
    }),
    type: t.expose("type", { type: ValueType, description: "What flows get the value as." }),
    description: t.exposeString("description", { nullable: true }),
    expiresAt: t.expose("expiresAt", { type: "DateTime", nullable: true }),
  }),
});

const KeyValueConnection = connection("KeyValueConnection", KeyValueType);
const named = builder.args((t) => ({
  namespace: t.string({ required: true }),
  key: t.string({ required: true, description: "The name that flows pass to `kv()`." }),
}));

builder.queryFields((t) => ({
  keyValue: t.field({
    type: KeyValueType,
    description: "NOT_FOUND also once it has expired.",
    args: named,
    resolve: async (_, { namespace, key }, { app, actor }) => getKeyValue(app, await actor(), namespace, key),
  }),
  keyValues: t.field({
    type: KeyValueConnection,
    description: "By key.",
    args: {
      namespace: named.namespace,
      inherited: t.arg.boolean({ description: "Also those that it gets from the namespaces above." }),
      ...pageArgs,
    },
    resolve: async (_, { namespace, ...page }, { app, actor }) => listKeyValues(app, await actor(), namespace, page),
  }),
}));

builder.mutationFields((t) => ({
  setKeyValue: t.field({
    type: KeyValueType,
    description: "Creates the entry, or replaces it.",
    args: {
      ...named,
      value: t.arg({ type: "JSON", required: true, description: "Without `type`, its type is worked out from it." }),
      type: t.arg({ type: ValueType, description: "Convert the value to this type." }),
      description: t.arg.string(),
      ttl: t.arg.string({ description: "How long to keep it, as an ISO 8601 duration." }),
    },
    resolve: async (_, { value = null, ...request }, { app, actor }) =>
      setKeyValue(app, await actor(), { ...withoutNulls(request), value }),
  }),
  deleteKeyValue: t.boolean({
    description: "Whether it was there.",
    args: named,
    resolve: async (_, { namespace, key }, { app, actor }) => deleteKeyValue(app, await actor(), namespace, key),
  }),
}));
