import { type Call, lookUp } from "../../python/call.ts";
import { DATE_METHODS, dateAttribute, negative } from "../../python/dates.ts";
import { FUNCTIONS, METHODS } from "../../python/methods.ts";
import { withinLength } from "../../python/length.ts";
import { callWith, type Node, writtenValue } from "../../python/nodes.ts";
import { binary, choice, connective, item, not, truth } from "../../python/operators.ts";
import { type Arguments, type Expression, refuse } from "../../python/syntax/tree.ts";
import { atom, dataOf, filtered, isDate, LEVEL, literal, type Term, textOf } from "../../python/term.ts";
import { percentFormat } from "../../python/text.ts";
import { airflowCall, airflowMember, airflowName, asValue, Undefined } from "./airflow-names.ts";
import { FILTERS, TESTS } from "./builtins.ts";
import type { TemplateContext } from "./context.ts";

/** Translates the trees of expressions. `locals` hide Airflow's names. */
export class Translator {
  constructor(
    readonly context: TemplateContext,
    readonly locals: ReadonlyMap<string, Term> = new Map(),
  ) {}

  value(node: Expression): Term {
    return asValue(this.term(node), this.context);
  }

  /** For a place where only its truth matters. */
  condition(node: Expression): Term {
    if (node.kind !== "binary" || (node.operator !== "and" && node.operator !== "or")) return truth(this.value(node));
    const side = (one: Expression): Term => ({ ...this.condition(one), type: "bool" });
    return connective(node.operator, side(node.left), side(node.right));
  }

  private term(node: Expression): Term {
    return withinLength(this.translate(node));
  }

  private translate(node: Expression): Term {
    switch (node.kind) {
      case "constant":
      case "list":
      case "tuple":
      case "dict":
        return writtenValue(node, (one) => this.value(one));
      case "name":
        return (
          this.locals.get(node.name) ??
          airflowName(node.name, this.context) ??
          refuse(`"${node.name}" has no counterpart`)
        );
      case "attribute":
        return this.member(this.term(node.of), literal(node.name));
      case "item":
        return this.member(this.term(node.of), this.value(node.key));
      case "slice":
        return this.slice(node);
      case "call":
        return this.call(node);
      case "filter":
      case "test":
        return this.apply(node);
      case "unary":
        if (node.operator === "not") return not({ ...this.condition(node.operand), type: "bool" });
        return node.operator === "-" ? negative(this.value(node.operand)) : this.value(node.operand);
      case "binary":
        return this.binary(node);
      case "conditional": {
        const test = this.condition(node.test);
        const no = (): Term => (node.no ? this.value(node.no) : literal(""));
        return test.constant === false ? no() : choice(test, this.value(node.yes), no());
      }
    }
  }

  private binary({ operator, left, right }: Node<"binary">): Term {
    const first = this.value(left);
    if (operator === "%" && typeof first.constant === "string") {
      const values = (right.kind === "tuple" ? right.items : [right]).map((one) => this.value(one));
      return percentFormat(first.constant, values, this.context);
    }
    if (operator === "in" && this.term(right).path?.join() === "params")
      return literal(this.context.param(textOf(first, "a param's name")) !== undefined);
    return binary(operator, first, this.value(right), this.context);
  }

  private member(of: Term, key: Term): Term {
    if (of.path?.[0] === "loop") return loopMember(textOf(key, "a key"));
    if (of.path && typeof key.constant === "string") return airflowMember(of.path, key.constant, this.context);
    if (isDate(of) || of.parts) return dateAttribute(of, textOf(key, "a key"));
    return item(asValue(of, this.context), key);
  }

  private slice({ of, start, stop, step }: Node<"slice">): Term {
    if (step) refuse("a slice with a step has no counterpart");
    const input = this.value(of);
    dataOf(input);
    const bounds = [start ? this.value(start) : literal(0), ...(stop ? [this.value(stop)] : [])];
    return { ...filtered(input, "pythonSlice", input.type, ...bounds), items: input.items };
  }

  private call({ callee, args }: Node<"call">): Term {
    if (callee.kind === "name") {
      const translate = lookUp(FUNCTIONS, callee.name) ?? refuse(`the function ${callee.name} has no counterpart`);
      return translate(this.arguments(callee.name, args));
    }
    if (callee.kind !== "attribute") refuse("only a function or a method can be called");
    const [of, call] = [this.term(callee.of), this.arguments(callee.name, args)];
    const known = of.path && airflowCall(of.path, call);
    if (known) return known;
    const input = asValue(of, this.context);
    const rule = input.path ? undefined : lookUp(isDate(input) ? DATE_METHODS : METHODS, call.name);
    return rule ? rule(input, call) : refuse(`${[...(of.path ?? []), call.name].join(".")}() has no counterpart`);
  }

  private apply(node: Node<"filter" | "test">): Term {
    if (node.kind === "test" && node.name === "undefined") return not(this.apply({ ...node, name: "defined" }));
    const call = this.arguments(node.name === "d" ? "default" : node.name, node.args);
    const rule = lookUp(node.kind === "test" ? TESTS : FILTERS, call.name);
    if (!rule) refuse(`the ${node.kind} ${node.name} has no counterpart`);
    try {
      return rule(this.value(node.of), call);
    } catch (error) {
      if (!(error instanceof Undefined)) throw error;
      if (call.name === "default") return call.take("default_value", "boolean")[0] ?? literal("");
      if (call.name === "defined") return literal(false);
      throw error;
    }
  }

  private arguments(name: string, args: Arguments): Call<TemplateContext> {
    return callWith(name, args, (one) => this.value(one), this.context);
  }
}

function loopMember(name: string): Term {
  if (name === "first" || name === "last") return atom(`loop.${name}`, "bool");
  if (name === "index" || name === "revindex") return { code: `loop.${name} + 1`, level: LEVEL.sum, type: "int" };
  if (/^(index0|revindex0|length)$/.test(name)) return atom(`loop.${name.replace("0", "")}`, "int");
  return refuse(`loop.${name} has no counterpart`);
}
