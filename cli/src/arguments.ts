import { CommandFailure, EXIT } from "./failure.ts";

/** The values of a repeated option such as `--input id=value`. */
export function splitPairs(option: string, form: string, pairs: readonly string[] = []): Map<string, string> {
  return new Map(
    pairs.map((pair) => {
      const equals = pair.indexOf("=");
      if (equals < 1) throw new CommandFailure(`${option} takes ${form}, not "${pair}"`, EXIT.invalid);
      return [pair.slice(0, equals), pair.slice(equals + 1)];
    }),
  );
}

/** Undefined unless it has the form NAMESPACE/FLOW. */
export function splitAddress(text: string): { namespace: string; flowId: string } | undefined {
  const [, namespace, flowId] = /^(\w[\w.-]*)\/(\w[\w.-]*)$/.exec(text) ?? [];
  return namespace && flowId ? { namespace, flowId } : undefined;
}

export function requireAddress(text: string): { namespace: string; flowId: string } {
  const flow = splitAddress(text);
  if (!flow) throw new CommandFailure(`name the flow as NAMESPACE/FLOW, not "${text}"`, EXIT.invalid);
  return flow;
}
