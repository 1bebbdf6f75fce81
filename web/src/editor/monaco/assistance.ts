import { type editor, type IDisposable, type IRange, languages, Range } from "monaco-editor/editor.js";
import type { Assistant } from "../assist";
import type { Suggestion } from "../assist/language";

const { CompletionItemKind: Kind } = languages;
const KINDS: Record<Suggestion["kind"], languages.CompletionItemKind> = {
  property: Kind.Property,
  type: Kind.Class,
  value: Kind.EnumMember,
  variable: Kind.Variable,
  function: Kind.Function,
};
const SUGGEST_AGAIN = { id: "editor.action.triggerSuggest", title: "Suggest" };
/** A space opens the list only after one of these, and never while somebody indents or writes a sentence. */
const INVITING = /(?:[:|,-]|\{[{%]) $/;

/** Monaco's providers are for a whole language, so these answer for one text only. */
export function assist(own: editor.ITextModel, assistant: Assistant): IDisposable {
  const between = (from: number, to: number): IRange =>
    Range.fromPositions(own.getPositionAt(from), own.getPositionAt(to));

  const completion = languages.registerCompletionItemProvider("yaml", {
    triggerCharacters: [" ", ".", "|", "'", '"', "["],
    async provideCompletionItems(model, position, { triggerCharacter }) {
      const before = model.getLineContent(position.lineNumber).slice(0, position.column - 1);
      if (model !== own || (triggerCharacter === " " && !INVITING.test(before))) return undefined;
      const offset = model.getOffsetAt(position);
      const found = await assistant.complete(model.getValue(), offset);
      if (!found || model.isDisposed()) return undefined;
      const itemOf = (one: Suggestion): languages.CompletionItem => ({
        label: { label: one.label, description: one.detail },
        kind: KINDS[one.kind],
        documentation: one.documentation && { value: one.documentation },
        insertText: one.snippet,
        insertTextRules: languages.CompletionItemInsertTextRule.InsertAsSnippet,
        // A type is still found when it is begun as Kestra writes it.
        filterText:
          (one.replacesDot ? "." : "") +
          (one.kind === "type" && /\bio\.[\w.]*$/.test(before) ? "io.kestra.plugin." : "") +
          one.label,
        sortText: `${one.preferred ? 0 : 1}${one.label}`,
        range: between(found.from - (one.replacesDot ? 1 : 0), found.to),
        command: one.continues ? SUGGEST_AGAIN : undefined,
      });
      return { suggestions: found.suggestions.map(itemOf) };
    },
  });

  const hover = languages.registerHoverProvider("yaml", {
    provideHover(model, position) {
      const found = model === own ? assistant.hover(model.getValue(), model.getOffsetAt(position)) : undefined;
      return found && { range: between(found.from, found.to), contents: [{ value: found.markdown }] };
    },
  });

  return { dispose: () => [completion, hover].forEach((provider) => provider.dispose()) };
}
