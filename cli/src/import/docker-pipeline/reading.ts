import { didYouMean } from "@millrace/core";
import { literalTemplate, translatePlainTemplate } from "../airflow/jinja/translate.ts";
import { childOf, nearest, type Node, type ScalarNode, type SourceDocument } from "../document.ts";
import type { Finding, Place } from "../format.ts";
import { namesPassword, type Part, type Passwords } from "../passwords.ts";
import { atom, codeOf } from "../python/term.ts";
import type { Masking } from "./masking.ts";
import type { Params } from "./params.ts";

const SECRET = "__secret";

export interface Pipeline {
  readonly masking: Masking;
  readonly params: Params;
  readonly placeOf: SourceDocument["placeOf"];
  /** With an ERROR among them, no flow is written. */
  readonly findings: (Omit<Finding, "severity"> & { readonly severity: Finding["severity"] | "ERROR" })[];
}

/** Reads one map of a pipeline, and reports what does not fit at its line. */
export class MapReader {
  constructor(
    readonly pipeline: Pipeline,
    readonly node: Node | undefined,
    /** The step that it is. */
    private readonly task?: string,
  ) {}

  /** docker-pipeline passes over an unknown key in silence, so one does not stop the import. */
  expect(what: string, keys: readonly string[]): this {
    if (this.node?.kind === "map") {
      for (const key of [...this.node.entries.keys()].filter((one) => !keys.includes(one))) {
        const name = this.pipeline.masking.unmask(key);
        this.say("UNCONVERTED", key, `the unknown key "${name}" is left out.${didYouMean(name, keys)}`);
      }
    } else if (this.node) this.say("ERROR", this.node, `${what} must be a map, with keys such as "${keys[0]}"`);
    return this;
  }

  get(key: string): Node | undefined {
    return this.node?.kind === "map" ? childOf(this.node, key) : undefined;
  }

  placeOf(at: string | Node): Place {
    if (typeof at !== "string") return this.pipeline.placeOf(at);
    return this.pipeline.placeOf(this.node ? nearest(this.node, [at]) : { span: [0, 0] });
  }

  say(severity: Pipeline["findings"][number]["severity"], at: string | Node, message: string): undefined {
    this.pipeline.findings.push({ severity, ...this.placeOf(at), task: this.task, message });
    return undefined;
  }

  scalar(node: Node | undefined, what: string): ScalarNode | undefined {
    return !node || node.kind === "scalar"
      ? node
      : this.say("ERROR", node, `${what} must be one value, not a ${node.kind}`);
  }

  /** For a property of a flow that can't be a template. */
  fixed(key: string): string | undefined {
    const { masking, params } = this.pipeline;
    const written = this.scalar(this.get(key), `"${key}"`)?.text;
    if (written === undefined || masking.codesIn(written).length === 0) return written;
    const { text, problems } = params.render(masking.jinjaOf(written));
    if (problems.length > 0) return this.say("ERROR", key, problems.join("; "));
    const value = masking.unmask(text).trim();
    this.say("NOTE", key, `"${key}" can't follow an input, so it is fixed at "${value}"`);
    return value;
  }

  count(key: string): number {
    const text = this.fixed(key) ?? "0";
    if (/^\d{1,9}(\.0*)?$/.test(text)) return Number(text);
    return this.say("ERROR", key, `"${key}" must be a whole number, 0 or more, not "${text}"`) ?? 0;
  }

  flag(key: string): boolean | undefined {
    const text = this.fixed(key);
    if (text === undefined) return undefined;
    if (/^(true|yes|on|[ty1])$/i.test(text)) return true;
    return /^(false|no|off|[fn0])$/i.test(text)
      ? false
      : this.say("ERROR", key, `"${key}" must be true or false, not "${text}"`);
  }

  /** What the word under this key stands for. */
  choice<Meaning>(key: string, meanings: Readonly<Record<string, Meaning>>): Meaning | undefined {
    const [text, words] = [this.fixed(key), Object.keys(meanings)];
    if (text === undefined) return undefined;
    if (words.includes(text)) return meanings[text];
    return this.say(
      "ERROR",
      key,
      `"${key}" must be one of ${words.join(", ")}, not "${text}".${didYouMean(text, words)}`,
    );
  }

  /** One of our templates that renders what Jinja would. `keys` name the secrets that its passwords become. */
  template(node: ScalarNode, passwords: Passwords, keys: readonly string[]): string {
    const { masking, params } = this.pipeline;
    const parts = passwords.split(node.text, keys, this.placeOf(node));
    if (keepsPassword(masking, parts, keys.at(-1) ?? ""))
      this.say("NOTE", node, "a password in this template stays in the flow. Put secret('NAME') in its place");
    const jinja = parts.map((part, at) => (typeof part === "string" ? masking.jinjaOf(part) : `{{ ${SECRET}${at} }}`));
    const { template, problems } = translatePlainTemplate(jinja.join(""), (name) => {
      const part = name.startsWith(SECRET) ? parts[Number(name.slice(SECRET.length))] : undefined;
      return typeof part === "object" ? atom(part.code, "str") : params.term(name);
    });
    if (problems.length === 0) return template;
    for (const problem of problems) this.say("UNCONVERTED", node, `${problem}. It is kept as plain text`);
    return parts
      .map((part) => (typeof part === "string" ? literalTemplate(masking.unmask(part)) : `{{ ${part.code} }}`))
      .join("");
  }

  /** A template for a value that is nothing but one param of this type, which YAML would have read as such. */
  wholeParam(node: Node | undefined, type: "list" | "dict"): string | undefined {
    const { masking, params } = this.pipeline;
    const written = node?.kind === "scalar" ? masking.unmask(node.text) : "";
    const name = /^\{\{\s*(\w+)\s*(?:\|\s*tojson\s*)?\}\}$/.exec(written)?.[1];
    return name !== undefined && params.typeOf(name) === type
      ? `{{ ${codeOf(params.term(name))} | toJson }}`
      : undefined;
  }
}

/** Whether a password's value mixes Jinja with text of its own, such as a default, and so could not become a secret. */
function keepsPassword(masking: Masking, parts: readonly Part[], name: string): boolean {
  const [text] = parts;
  if (!namesPassword(name) || parts.length > 1 || typeof text !== "string") return false;
  const codes = masking.codesIn(text);
  const own = codes.reduce((rest, { written }) => rest.replace(written, ""), masking.unmask(text));
  const hasDefault = codes.some(({ written }) => /(?:\b(?:default|d)\(|\b(?:or|else)\s)\s*["'][^"']/.test(written));
  return codes.length > 0 && (hasDefault || !/^\s*(?:Bearer|Basic|token)?\s*$/i.test(own));
}
