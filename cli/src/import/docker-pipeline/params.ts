import { compileTemplate, type Limits, TemplateError } from "@millrace/core";
import { member } from "../airflow/dag-draft.ts";
import { INPUT_TYPES } from "../airflow/inputs.ts";
import { Undefined } from "../airflow/jinja/airflow-names.ts";
import { translatePlainTemplate } from "../airflow/jinja/translate.ts";
import { carry, type Carrying } from "../carry.ts";
import type { Node } from "../document.ts";
import type { Written } from "../format.ts";
import { idFrom, unused } from "../ids.ts";
import { namesPassword, passwordsIn } from "../passwords.ts";
import type { DataType, Json } from "../python/context.ts";
import { literal, referenced, type Term } from "../python/term.ts";
import { type Masking, namesIn } from "./masking.ts";

/** `PASSWORD: {{ name }}`, `--token={{ name }}` or `://user:{{ name }}@`. */
const GIVEN_TO = /(?<![\w.-])([\w.-]+)["']? *[:=] *["']?\{\{-? *(\w+)|:\/\/[^\s/@]*:\{\{-? *(\w+)[^{}]*\}\}@/g;

/** A pipeline's params: inputs of the flow, or their defaults where a flow can't have a template. */
export class Params {
  readonly declared: ReadonlyMap<string, Node>;
  private readonly ids = new Map<string, string>();
  private readonly taken = new Set<string>();
  private readonly usedAsPasswords: ReadonlySet<string | undefined>;

  /** `source` is the whole file, as it was written. */
  constructor(
    params: Node | undefined,
    private readonly masking: Masking,
    private readonly source: string,
    private readonly limits: Limits,
  ) {
    this.declared = new Map(params?.kind === "map" ? [...params.entries].map(([name, { node }]) => [name, node]) : []);
    for (const name of this.declared.keys()) this.idOf(name);
    const uses = [...source.matchAll(GIVEN_TO)];
    this.usedAsPasswords = new Set(
      uses.map(([, key = "", name, inAddress]) => (namesPassword(key) ? name : inAddress)),
    );
  }

  /** Those that templates have read, and that only `--params` can have given. */
  get required(): string[] {
    return [...this.ids.keys()].filter((name) => !this.declared.has(name) && !this.isGuarded(name));
  }

  /** A name that is not declared becomes an input too. */
  term(name: string): Term {
    const [code, node] = [member("inputs", this.idOf(name)), this.declared.get(name)];
    if (!node) return { ...referenced({ code, type: "str" }), optional: this.isGuarded(name) };
    // An input that is empty has no value.
    return referenced({
      code: node.kind === "scalar" && node.value === "" ? `(${code} ?? '')` : code,
      type: this.typeOf(name),
    });
  }

  /** What Jinja gives with the defaults. A password is left as a mark, to be translated later. */
  render(jinja: string): { readonly text: string; readonly problems: readonly string[] } {
    const { template, problems } = translatePlainTemplate(jinja, (name) => {
      const node = this.declared.get(name);
      if (!node) throw new Undefined(`"${name}" needs a default in metadata.params to be used here`);
      return literal(
        this.isPassword(name) ? this.masking.markFor({ written: `{{ ${name} }}`, line: 1 }) : this.valueOf(node),
      );
    });
    if (problems.length > 0) return { text: "", problems };
    try {
      return {
        text: compileTemplate(template).render({ variable: () => undefined, now: 0, limits: this.limits }),
        problems,
      };
    } catch (error) {
      if (!(error instanceof TemplateError)) throw error;
      return { text: "", problems: [`the template can't be rendered with the default params: ${error.message}`] };
    }
  }

  /** Call it last, when all templates have been translated. */
  inputs(how: Carrying): Written[] {
    return [...this.ids].map(([name, id]) => {
      const [node, type] = [this.declared.get(name), this.typeOf(name)];
      const isEmpty = node?.kind === "scalar" && (node.value ?? "") === "";
      const keys =
        this.isPassword(name) && !namesPassword(name) && this.usedAsPasswords.has(name) ? [name, "password"] : [name];
      return {
        id,
        type: this.isPassword(name) ? "SECRET" : INPUT_TYPES[type === "any" ? "str" : type],
        defaults:
          node && !isEmpty ? carry(node, type === "str" ? { type: "string" } : undefined, keys, how) : undefined,
        required: isEmpty || (!node && this.isGuarded(name)) ? false : undefined,
      };
    });
  }

  typeOf(name: string): DataType {
    const node = this.declared.get(name);
    if (!node || this.isPassword(name)) return "str";
    if (node.kind !== "scalar") return node.kind === "list" ? "list" : "dict";
    const { value } = node;
    if (typeof value === "boolean") return "bool";
    if (typeof value === "bigint") return "int";
    if (typeof value !== "number") return value === null ? "any" : "str";
    // One that is only printed is most often a version, whose next value may be 3.10 or "edge".
    const uses = this.masking.codes.filter((code) => namesIn(code).includes(name));
    return uses.every(({ written }) => /^\{\{\s*\w+\s*\}\}$/.test(written)) ? "str" : "float";
  }

  private isPassword(name: string): boolean {
    const node = this.declared.get(name);
    if (node && (node.kind !== "scalar" || typeof node.value === "boolean")) return false;
    return namesPassword(name) || this.usedAsPasswords.has(name) || passwordsIn(node?.text ?? "").length > 0;
  }

  /** Whether the templates allow for it having no value. */
  private isGuarded(name: string): boolean {
    return new RegExp(String.raw`\b${name}\s*(?:\|\s*(?:default|d)\b|is\s+(?:not\s+)?(?:un)?defined)`).test(
      this.source,
    );
  }

  private idOf(name: string): string {
    const id = this.ids.get(name) ?? unused(idFrom(name, "param"), this.taken);
    this.ids.set(name, id);
    return id;
  }

  private valueOf(node: Node): Json {
    if (node.kind === "scalar")
      return typeof node.value === "string" ? this.masking.unmask(node.value) : (node.value as Json);
    if (node.kind === "list") return node.items.map((item) => this.valueOf(item));
    return Object.fromEntries([...node.entries].map(([key, entry]) => [key, this.valueOf(entry.node)]));
  }
}
