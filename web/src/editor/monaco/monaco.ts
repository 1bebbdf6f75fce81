// Monaco's main entry point brings eighty languages and every feature. These are the ones that a flow needs.
import "monaco-editor/features/bracketMatching/register.js";
import "monaco-editor/features/clipboard/register.js";
import "monaco-editor/features/codicon/register.js";
import "monaco-editor/features/comment/register.js";
import "monaco-editor/features/find/register.js";
import "monaco-editor/features/folding/register.js";
import "monaco-editor/features/gotoError/register.js";
import "monaco-editor/features/hover/register.js";
import "monaco-editor/features/linesOperations/register.js";
import "monaco-editor/features/multicursor/register.js";
import "monaco-editor/features/readOnlyMessage/register.js";
import "monaco-editor/features/snippet/register.js";
import "monaco-editor/features/toggleTabFocusMode/register.js";
import "monaco-editor/features/wordOperations/register.js";
// The feature of this name leaves out the list of suggestions itself.
import "monaco-editor/editor/contrib/suggest/browser/suggestController.js";
import { editor } from "monaco-editor/editor.js";
import { onThemeChange } from "@/theme/theme";
import { languageOf } from "./languages";
import { currentTheme } from "./theme";

const FONT = '"JetBrains Mono Variable", ui-monospace, monospace';

self.MonacoEnvironment = {
  getWorker: () => new Worker(new URL("./editor.worker.ts", import.meta.url), { type: "module" }),
};

const defineTheme = (): void => editor.defineTheme("millrace", currentTheme());
defineTheme();
onThemeChange(defineTheme);

// Monaco measures characters once, which may be before the font has arrived.
document.fonts.addEventListener("loadingdone", () => editor.remeasureFonts());

export const LOOK: editor.IStandaloneEditorConstructionOptions = {
  // By default the number of an empty last line is too faint to read.
  renderFinalNewline: "on",
  theme: "millrace",
  automaticLayout: true,
  fontFamily: FONT,
  fontSize: 13,
  lineHeight: 21,
  tabSize: 2,
  lineNumbersMinChars: 4,
  minimap: { enabled: false },
  padding: { top: 14, bottom: 14 },
  scrollBeyondLastLine: false,
  scrollbar: {
    verticalScrollbarSize: 10,
    horizontalScrollbarSize: 10,
    alwaysConsumeMouseWheel: false,
    useShadows: false,
  },
  overviewRulerBorder: false,
  hideCursorInOverviewRuler: true,
  fixedOverflowWidgets: true,
  renderValidationDecorations: "on",
};

export function createEditor(container: HTMLElement, value: string, path?: string): editor.IStandaloneCodeEditor {
  return editor.create(container, {
    ...LOOK,
    value,
    language: path === undefined ? "yaml" : languageOf(path),
    detectIndentation: path !== undefined,
    // Nearly all of a YAML file is strings.
    quickSuggestions: { other: true, strings: true, comments: false },
    wordBasedSuggestions: "off",
    // Enter after a word that is already whole starts a new line.
    acceptSuggestionOnEnter: "smart",
    suggest: { snippetsPreventQuickSuggestions: false },
  });
}
