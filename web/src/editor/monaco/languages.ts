// Each of these only names a language. Its grammar is fetched when a text first needs it.
import "monaco-editor/languages/definitions/dockerfile/register.js";
import "monaco-editor/languages/definitions/go/register.js";
import "monaco-editor/languages/definitions/graphql/register.js";
import "monaco-editor/languages/definitions/hcl/register.js";
import "monaco-editor/languages/definitions/html/register.js";
import "monaco-editor/languages/definitions/ini/register.js";
import "monaco-editor/languages/definitions/javascript/register.js";
import "monaco-editor/languages/definitions/markdown/register.js";
import "monaco-editor/languages/definitions/powershell/register.js";
import "monaco-editor/languages/definitions/python/register.js";
import "monaco-editor/languages/definitions/r/register.js";
import "monaco-editor/languages/definitions/ruby/register.js";
import "monaco-editor/languages/definitions/shell/register.js";
import "monaco-editor/languages/definitions/sql/register.js";
import "monaco-editor/languages/definitions/typescript/register.js";
import "monaco-editor/languages/definitions/xml/register.js";
import "monaco-editor/languages/definitions/yaml/register.js";
import { languages } from "monaco-editor/editor.js";

/** Monaco's own support for JSON needs a worker, and JavaScript's grammar colours it well. */
const BORROWED: Record<string, string[] | undefined> = {
  javascript: [".json", ".jsonl"],
  ini: [".toml", ".cfg", ".env"],
};

export function languageOf(path: string): string {
  const name = `/${path.toLowerCase()}`;
  const language = languages.getLanguages().find(({ id, extensions = [], filenames = [] }) => {
    const endings = [...extensions, ...(BORROWED[id] ?? []), ...filenames.map((filename) => `/${filename}`)];
    return endings.some((ending) => name.endsWith(ending.toLowerCase()));
  });
  return language?.id ?? "plaintext";
}
