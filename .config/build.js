// Bundles the command, the library and the worker for live roles, and writes the library's declarations.
// Unbundled, importing the dependencies alone would take over a second.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { bundleScript, COMMON, cacheCode } from "./bundling.js";

const { version } = JSON.parse(readFileSync("package.json", "utf8"));

rmSync("dist", { recursive: true, force: true });
const bundles = await Promise.all([
  bundleScript("src/cli/index.ts", "dist/cli.js", { PACKAGE_VERSION: JSON.stringify(version) }),
  build({
    ...COMMON,
    entryPoints: {
      index: "src/index.ts",
      "live-worker": "src/roles/live/worker.ts",
      launch: "src/cli/launch.ts",
    },
    outdir: "dist",
    // Users meet the library's names in their own stack traces and logs.
    minify: false,
    splitting: true,
  }),
]);
const example = "fixtures/three-buyer.mpst";
cacheCode("dist/cli.js", [["check", example, "fixtures/ParcelLocker.scr"], ["run", example], [example]]);

const inputs = bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs));
const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
const notices = [...packages].sort().map((folder) => {
  const { name, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} (${license})\n\n${file ? readFileSync(join(folder, file), "utf8").trim() : ""}\n`;
});
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", notices.join(`\n${"-".repeat(80)}\n\n`));

const compiler = join("node_modules", "typescript", "bin", "tsc");
const options = ["--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", "dist/types"];
execFileSync(process.execPath, [compiler, ...options], { stdio: "inherit" });
