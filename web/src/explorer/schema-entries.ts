import {
  isEnumType,
  isInputObjectType,
  isObjectType,
  type GraphQLNamedType,
  type GraphQLSchema,
  type GraphQLType,
} from "graphql";

/** A type, a field, an argument or a value of an enum. */
export interface Entry {
  readonly name: string;
  readonly description?: string | null;
  readonly type?: GraphQLType;
  readonly args?: readonly Entry[];
}

export function entriesIn(type: GraphQLNamedType): readonly Entry[] {
  if (isEnumType(type)) return type.getValues();
  return isObjectType(type) || isInputObjectType(type) ? Object.values<Entry>(type.getFields()) : [];
}

/** Types and their members that have the text in their name, then those that have it in their description. */
export function searchSchema(schema: GraphQLSchema, text: string): Entry[] {
  const has = (where?: string | null): boolean => where?.toLowerCase().includes(text.trim().toLowerCase()) ?? false;
  const all = Object.values(schema.getTypeMap())
    .filter(({ name }) => !name.startsWith("__"))
    .flatMap((type): Entry[] => [
      { name: type.name, description: type.description, type },
      ...entriesIn(type).map((entry) => ({ ...entry, name: `${type.name}.${entry.name}` })),
    ]);
  const isNamed = ({ name }: Entry): boolean => has(text.includes(".") ? name : name.split(".").at(-1));
  return [...all.filter(isNamed), ...all.filter((entry) => !isNamed(entry) && has(entry.description))];
}
