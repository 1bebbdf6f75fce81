const [KEY, MOST] = ["millrace.console", 50];

/** Newest first. It lasts as long as the browser's tab, and holds no results. */
export function readHistory(): string[] {
  try {
    const stored: unknown = JSON.parse(sessionStorage.getItem(KEY) ?? "[]");
    return Array.isArray(stored) ? stored.filter((item) => typeof item === "string") : [];
  } catch {
    return [];
  }
}

export function remember(expression: string): void {
  const history = [expression, ...readHistory().filter((other) => other !== expression)];
  try {
    sessionStorage.setItem(KEY, JSON.stringify(history.slice(0, MOST)));
  } catch {
    // The console works without its history, where the browser stores nothing.
  }
}
