import { compileTemplate, TemplateSyntaxError } from "@millrace/core";
import { Untranslatable } from "../../python/syntax/tree.ts";
import { literal, type Term } from "../../python/term.ts";
import type { Json, TemplateContext } from "./context.ts";
import { literalTemplate, Statements } from "./statements.ts";
import { splitTemplate } from "./syntax/pieces.ts";

export { literalTemplate };

export interface Translation {
  /** If there are problems, the source as plain text. */
  readonly template: string;
  /** Each quotes what it is about. */
  readonly problems: string[];
}

/** One of our templates that renders what Airflow would render from this one. */
export function translateTemplate(source: string, context: TemplateContext): Translation {
  const failed = (problems: string[]): Translation => ({ template: literalTemplate(source), problems });
  try {
    const pieces = splitTemplate(source).filter((piece) => piece.kind !== "text" || piece.text !== "");
    const statements = new Statements(context, context.native && pieces.length === 1 ? "native" : "python");
    for (const piece of pieces) statements.add(piece);
    const template = statements.finish();
    if (statements.problems.length > 0) return failed(statements.problems);
    compileTemplate(template);
    return { template, problems: [] };
  } catch (error) {
    if (error instanceof Untranslatable) return failed([error.message]);
    if (error instanceof TemplateSyntaxError) return failed([`${source} can't be translated: ${error.message}`]);
    throw error;
  }
}

/** The same for Jinja with no variables but those that `named` gives. A last line end is kept. */
export function translatePlainTemplate(source: string, named: (name: string) => Term): Translation {
  const nothing = (): undefined => undefined;
  const dates = { logicalDate: "", intervalStart: "", intervalEnd: "", runId: "" };
  const airflow = { dagId: "", taskId: "", dates, param: nothing, conf: nothing, xcom: nothing, connection: nothing };
  return translateTemplate(`${source}\n`, { ...airflow, named });
}

export function literalExpression(value: Json): string {
  return literal(value).code;
}
