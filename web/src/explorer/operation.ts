import { Kind, parse, type OperationDefinitionNode } from "graphql";

/** The operation that the cursor is in or after, or else the first. None if the text can't be read: the server says why. */
export function operationAt(query: string, line: number): OperationDefinitionNode | undefined {
  try {
    const operations = parse(query).definitions.filter((node) => node.kind === Kind.OPERATION_DEFINITION);
    return operations.findLast(({ loc }) => loc && loc.startToken.line <= line) ?? operations[0];
  } catch {
    return undefined;
  }
}

export function readVariables(text: string): Record<string, unknown> {
  const advice = 'The variables must be a JSON object, such as { "first": 10 }.';
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (cause) {
    throw new Error(advice, { cause });
  }
  if (typeof value !== "object" || value === null || Array.isArray(value)) throw new Error(advice);
  return value as Record<string, unknown>;
}
