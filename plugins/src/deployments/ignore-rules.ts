import { matcher } from "../files/globs.ts";

export const IGNORE_FILE = ".kestraignore";

/** Whether a path is left out, for its own sake or that of a folder above it. A folder's path ends with a slash. */
export type LeavesOut = (path: string) => boolean;

/**
 * Hidden folders, installed packages, and what a text in the form of .gitignore names. Tenants write these, and the
 * libraries for that form backtrack, so each line becomes one of our globs, which match in linear time.
 */
export async function ignoreRules(text: string): Promise<LeavesOut> {
  const lines = text.split(/\r?\n/).map((line) => line.trimEnd());
  const rules = await Promise.all(
    lines
      .filter((line) => line !== "" && !line.startsWith("#"))
      .map(async (line) => {
        const pattern = line.replace(/^!/, "").replace(/\/$/, "");
        const glob = pattern.replace(/\\.|[{}]|\[\^/g, (token) =>
          token === "[^" ? "[!" : token.length > 1 ? token : `\\${token}`,
        );
        const matches = await matcher([`glob:${pattern.includes("/") ? "" : "**/"}${glob}`]);
        return { matches, ignores: !line.startsWith("!"), isForFolders: line.endsWith("/") };
      }),
  );
  return (path) =>
    path === IGNORE_FILE ||
    path.split("/").some((name, depth, names) => {
      const isFolder = depth < names.length - 1;
      if (name === "") return false;
      if (isFolder ? name.startsWith(".") || name === "node_modules" : name.toLowerCase() === ".git") return true;
      const soFar = names.slice(0, depth + 1).join("/");
      return rules.findLast((rule) => (isFolder || !rule.isForFolders) && rule.matches(soFar))?.ignores ?? false;
    });
}
