// Bundles the command, the library and the worker for live roles, and writes the library's declarations.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { build } from "esbuild";

const entryPoints = Object.fromEntries(
  Object.entries({
    cli: "src/cli/main.ts",
    index: "src/index.ts",
    "live-worker": "src/runtime/live/worker.ts",
  }).filter(([, file]) => existsSync(file)),
);

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints,
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  external: ["jiti", "react-devtools-core"],
  define: {
    PACKAGE_VERSION: JSON.stringify(JSON.parse(readFileSync("package.json", "utf8")).version),
    "process.env.NODE_ENV": '"production"',
    "process.env.DEV": '"false"',
  },
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
  logLevel: "warning",
});
if (process.argv.includes("--types"))
  execFileSync("npx", ["tsc", "--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"]);
