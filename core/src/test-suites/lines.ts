import { positionsIn } from "../flow/diagnostic.ts";
import type { Limits } from "../limits.ts";
import { loadYaml, normalizeYaml } from "../yaml/load.ts";
import { spanAt } from "../yaml/tree.ts";

/** Finds the line of a suite's case, or of one of its assertions. Both are counted from 0. */
export function testLinesIn(written: string, limits: Limits): (testCase: number, assertion?: number) => number {
  const source = normalizeYaml(written);
  const [{ root }, position] = [loadYaml(source, limits), positionsIn(source)];
  return (testCase, assertion) => {
    const inner = assertion === undefined ? ["id"] : ["assertions", assertion, "value"];
    return position(root ? spanAt(root, ["testCases", testCase, ...inner])[0] : 0)[0];
  };
}
