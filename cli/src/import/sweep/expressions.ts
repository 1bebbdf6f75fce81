import { compileTemplate, TemplateSyntaxError } from "@millrace/core";
import { type Call, lookUp } from "../python/call.ts";
import { negative } from "../python/dates.ts";
import { withinLength } from "../python/length.ts";
import { callWith, type Node, writtenValue } from "../python/nodes.ts";
import { binary, choice, not } from "../python/operators.ts";
import { parseExpression } from "../python/syntax/expressions.ts";
import { type Expression, refuse } from "../python/syntax/tree.ts";
import { filtered, literal, type Term, textOf } from "../python/term.ts";
import { percentFormat } from "../python/text.ts";
import { bool, BUILTINS, SWEEP_METHODS } from "./builtins.ts";
import { type Part, type Path, predecessorOutputs, subscript } from "./predecessor-outputs.ts";

/** Translates the Python expressions of one task. It throws `Untranslatable`. */
export class Translator {
  readonly outputs: Part;

  /** `predecessors` leads from their ids in the workflow to their ids in the flow. */
  constructor(
    private readonly predecessors: ReadonlyMap<string, string>,
    scattered?: Path,
  ) {
    this.outputs = predecessorOutputs(predecessors, scattered);
  }

  translate(source: string): Part {
    const term = this.value(parseExpression(source, "python"));
    try {
      compileTemplate(`{{ ${term.code} }}`);
    } catch (error) {
      if (error instanceof TemplateSyntaxError) refuse(error.message);
      throw error;
    }
    return term;
  }

  private value(node: Expression): Part {
    return withinLength(this.term(node));
  }

  private term(node: Expression): Part {
    switch (node.kind) {
      case "constant":
      case "list":
      case "tuple":
      case "dict":
        return writtenValue(node, (one) => this.value(one));
      case "name":
        if (node.name === "predecessor_outputs") return this.outputs;
        return refuse(`the only variable is predecessor_outputs, not ${node.name}`);
      case "item":
        return this.item(this.value(node.of), this.value(node.key));
      case "slice": {
        if (node.step) refuse("a slice with a step has no counterpart");
        const bounds = [node.start, node.stop].map((bound) => (bound ? this.value(bound) : literal(null)));
        const of = this.value(node.of);
        return filtered(of, "pythonSlice", of.type, ...bounds);
      }
      case "call":
        return this.call(node);
      case "unary": {
        const operand = this.value(node.operand);
        return node.operator === "not" ? not(operand) : node.operator === "-" ? negative(operand) : operand;
      }
      case "binary":
        return this.binary(node);
      case "conditional":
        return choice(bool(this.value(node.test)), this.value(node.yes), node.no ? this.value(node.no) : literal(null));
      default:
        return refuse(`.${node.name} has no counterpart. Write ['${node.name}'] for a dict's entry`);
    }
  }

  private item(of: Part, key: Term): Part {
    const id = key.constant;
    if (of.way?.length !== 0 || (typeof id !== "string" && typeof id !== "bigint")) return subscript(of, key);
    if (this.predecessors.has(String(id))) return subscript(of, literal(String(id)));
    const known = [...this.predecessors.keys()].join(", ");
    return refuse(`${id} is not a predecessor of this task, which has ${known || "none"}`);
  }

  private binary(node: Node<"binary">): Term {
    const { operator } = node;
    const [left, right] = [this.value(node.left), this.value(node.right)];
    if (operator === "%" && left.type === "str") {
      const values = node.right.kind === "tuple" ? node.right.items.map((one) => this.value(one)) : [right];
      return percentFormat(textOf(left, "a format"), values, {});
    }
    if (operator === "/") return filtered(left, "pythonDivide", "float", right);
    if (operator === "**" && left.type === "float") return binary(operator, { ...left, type: "any" }, right, {});
    if (operator === "//" || operator === "%")
      return filtered(filtered(left, "pythonDivmod", "list", right), operator === "%" ? "last" : "first", "any");
    // The text tells a boolean from all that equals it.
    if (operator === "is" && typeof right.constant === "boolean")
      return binary("==", filtered(left, "pythonJson", "str"), literal(String(right.constant)), {});
    return binary(operator, left, right, {});
  }

  private call({ callee, args }: Node<"call">): Term {
    if (callee.kind !== "name" && callee.kind !== "attribute") refuse("only a function or a method can be called");
    const missing = (): never => refuse(`${callee.name}() has no counterpart`);
    const call = (): Call => callWith(callee.name, args, (one) => this.value(one), {});
    if (callee.kind === "name") return (lookUp(BUILTINS, callee.name) ?? missing())(call());
    return (lookUp(SWEEP_METHODS, callee.name) ?? missing())(this.value(callee.of), call());
  }
}
