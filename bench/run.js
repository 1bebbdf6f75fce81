// Installs the peer, bundles the benchmark and runs it.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
if (!existsSync("node_modules/@dbos-inc")) execFileSync("npm", ["ci", "--ignore-scripts"], { stdio: "inherit" });

const dependenciesOf = (file) => Object.keys(JSON.parse(readFileSync(file, "utf8")).dependencies);
await build({
  absWorkingDir: process.cwd(),
  entryPoints: { main: "src/main.ts", dbos: "src/peers/dbos.ts", target: "src/peers/target.ts" },
  outdir: "dist",
  bundle: true,
  format: "esm",
  platform: "node",
  external: ["@playwright/test", ...dependenciesOf("package.json"), ...dependenciesOf("../package.json")],
  logLevel: "warning",
});
await import("./dist/main.js");
