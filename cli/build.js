// Bundles the workspaces into dist/. Other people's packages stay in node_modules.
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const { dependencies, version } = JSON.parse(readFileSync("../package.json", "utf8"));

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: ["src/main.ts"],
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  external: Object.keys(dependencies),
  define: { MILLRACE_VERSION: JSON.stringify(version) },
  logLevel: "warning",
});

// `millrace/plugin` is types alone. The empty module is for `import { type Plugin }`, which a compiler may leave in.
copyFileSync("src/plugins/interface.ts", "dist/plugin.d.ts");
writeFileSync("dist/plugin.js", "export {};\n");
