import type { editor } from "monaco-editor/editor.js";
import { isDark } from "@/theme/theme";

/** Monaco can't read CSS variables, so the page's tokens are copied into it. */
export function currentTheme(): editor.IStandaloneThemeData {
  const style = getComputedStyle(document.documentElement);
  const token = (name: string): string => style.getPropertyValue(`--${name}`).trim();
  return {
    base: isDark() ? "vs-dark" : "vs",
    inherit: false,
    rules: [
      { token: "", foreground: token("ink"), background: token("surface") },
      { token: "type", foreground: token("accent") },
      { token: "tag", foreground: token("accent") },
      { token: "string", foreground: token("good") },
      // Nearly all of a YAML file is strings.
      { token: "string.yaml", foreground: token("ink") },
      { token: "number", foreground: token("caution") },
      { token: "keyword", foreground: token("halted") },
      { token: "namespace", foreground: token("halted") },
      { token: "operators", foreground: token("muted") },
      { token: "comment", foreground: token("muted") },
    ],
    colors: {
      "editor.background": token("surface"),
      "editor.foreground": token("ink"),
      "editor.lineHighlightBackground": `${token("ink")}0a`,
      "editor.selectionBackground": `${token("accent")}38`,
      "editor.inactiveSelectionBackground": `${token("accent")}20`,
      "editorCursor.foreground": token("accent"),
      "editorLineNumber.foreground": token("muted"),
      "editorLineNumber.activeForeground": token("ink"),
      "editorIndentGuide.background1": token("line"),
      "editorIndentGuide.activeBackground1": token("line-strong"),
      "editorError.foreground": token("bad"),
      "editorWarning.foreground": token("caution"),
      "scrollbarSlider.background": `${token("line-strong")}80`,
      "editorWidget.background": token("canvas"),
      "editorWidget.border": token("line-strong"),
      "input.background": token("surface"),
      "editorSuggestWidget.foreground": token("ink"),
      "editorSuggestWidget.selectedForeground": token("ink"),
      "editorSuggestWidget.selectedIconForeground": token("ink"),
      "editorSuggestWidget.selectedBackground": `${token("accent")}28`,
      "editorSuggestWidget.highlightForeground": token("accent"),
      "editorSuggestWidget.focusHighlightForeground": token("accent"),
      "diffEditor.insertedLineBackground": `${token("good")}14`,
      "diffEditor.insertedTextBackground": `${token("good")}20`,
      "diffEditor.removedLineBackground": `${token("bad")}14`,
      "diffEditor.removedTextBackground": `${token("bad")}20`,
      focusBorder: token("accent"),
      ...Object.fromEntries([1, 2, 3].map((depth) => [`editorBracketHighlight.foreground${depth}`, token("halted")])),
    },
  };
}
