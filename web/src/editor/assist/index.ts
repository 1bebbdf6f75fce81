import { completeExpression, expressionStart } from "./complete-expression";
import { completeYaml } from "./complete-yaml";
import { type Hover, hoverAt } from "./hover";
import type { Completion, Language, LookUp } from "./language";

export { languageOf } from "./languages";

export interface Assistant {
  complete: (source: string, offset: number) => Promise<Completion | undefined>;
  hover: (source: string, offset: number) => Hover | undefined;
}

export function createAssistant(language: Language, lookUp: LookUp): Assistant {
  return {
    async complete(source, offset) {
      const start = expressionStart(source, offset);
      return start === undefined
        ? completeYaml(language, source, offset)
        : completeExpression(language, source, start, offset, lookUp);
    },
    hover: (source, offset) => hoverAt(language, source, offset),
  };
}
