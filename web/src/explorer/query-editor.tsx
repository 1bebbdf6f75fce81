import type { GraphQLSchema } from "graphql";
import { getAutocompleteSuggestions, getDiagnostics, getHoverInformation, Position } from "graphql-language-service";
import { languages, Range, type IDisposable, type IPosition } from "monaco-editor/editor.js";
import { useDeferredValue, useEffect, useMemo, type ComponentProps, type ReactElement } from "react";
import { CodeEditor } from "@/editor/monaco/code-editor";
import type { Diagnostic } from "@/generated/graphql";

const placeOf = ({ lineNumber, column }: IPosition): Position => new Position(lineNumber - 1, column - 1);

function assist(schema: GraphQLSchema): IDisposable[] {
  const completion = languages.registerCompletionItemProvider("graphql", {
    triggerCharacters: ["(", "$"],
    provideCompletionItems(model, position) {
      const { startColumn, endColumn } = model.getWordUntilPosition(position);
      const range = new Range(position.lineNumber, startColumn, position.lineNumber, endColumn);
      const hasDollar = model.getLineContent(position.lineNumber)[startColumn - 2] === "$";
      const suggestions = getAutocompleteSuggestions(schema, model.getValue(), placeOf(position)).map((item) => ({
        label: { label: item.label, description: item.type?.toString() },
        kind: languages.CompletionItemKind.Field,
        documentation: item.documentation ? { value: item.documentation } : undefined,
        insertText: hasDollar ? item.label.replace(/^\$/, "") : item.label,
        range,
      }));
      return { suggestions };
    },
  });
  const hover = languages.registerHoverProvider("graphql", {
    provideHover(model, position) {
      const value = getHoverInformation(schema, model.getValue(), placeOf(position), undefined, { useMarkdown: true });
      return typeof value === "string" && value ? { contents: [{ value }] } : undefined;
    },
  });
  return [completion, hover];
}

function problemsIn(query: string, schema: GraphQLSchema): Diagnostic[] {
  if (!query.trim()) return [];
  return getDiagnostics(query, schema).map(({ message, severity, range: { start, end } }) => ({
    severity: severity === 1 ? "ERROR" : "WARNING",
    message: typeof message === "string" ? message : "",
    line: start.line + 1,
    column: start.character + 1,
    endLine: end.line + 1,
    endColumn: end.character + 1,
    input: null,
  }));
}

type QueryEditorProps = Pick<ComponentProps<typeof CodeEditor>, "value" | "onChange" | "onCursor"> & {
  schema: GraphQLSchema;
};

export function QueryEditor({ schema, ...props }: QueryEditorProps): ReactElement {
  const checked = useDeferredValue(props.value);
  const diagnostics = useMemo(() => problemsIn(checked, schema), [checked, schema]);
  useEffect(() => {
    const providers = assist(schema);
    return () => providers.forEach((provider) => provider.dispose());
  }, [schema]);
  return <CodeEditor label="Operation" path="operation.graphql" diagnostics={diagnostics} {...props} />;
}
