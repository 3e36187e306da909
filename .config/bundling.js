// How the product is bundled. The benchmark bundles its baseline in the same way.
import { copyFileSync, existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

export const MANIFEST = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));

/** What is installed beside the package. Every other library is bundled. */
export const INSTALLED = Object.keys({ ...MANIFEST.dependencies, ...MANIFEST.optionalDependencies });

/** ES modules, with a chunk for each `import()`. They lie side by side, so each finds the package from its own URL. */
export function bundle(entryPoints, outdir, { minify }) {
  return build({
    entryPoints,
    outdir,
    minify,
    bundle: true,
    splitting: true,
    metafile: true,
    format: "esm",
    platform: "node",
    target: "node20",
    jsx: "automatic",
    legalComments: "none",
    // Ink looks for React's developer tools only in development.
    external: [...INSTALLED, "react-devtools-core"],
    define: { PACKAGE_VERSION: JSON.stringify(MANIFEST.version), "process.env.NODE_ENV": '"production"' },
    // Libraries in CommonJS ask for Node's own modules with `require`.
    banner: {
      js: 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);',
    },
    logLevel: "warning",
  });
}

const COMPILER = "node_modules/typescript-6";

/** Minifying the compiler takes longer than all the rest, so the result is kept. */
async function bundleCompiler(outdir) {
  const { version } = JSON.parse(readFileSync(join(COMPILER, "package.json"), "utf8"));
  const kept = `node_modules/.cache/typescript-${version}.cjs`;
  const entry = `${COMPILER}/lib/typescript.js`;
  if (!existsSync(kept)) {
    const outfile = `${kept}.${process.pid}`;
    await build({ entryPoints: [entry], outfile, minify: true, platform: "node", logLevel: "warning" });
    renameSync(outfile, kept);
  }
  mkdirSync(outdir, { recursive: true });
  copyFileSync(kept, join(outdir, "typescript.cjs"));
  return entry;
}

export function inputsOf({ metafile }) {
  return Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
}

/** The library, with the threads that run roles and the compiler that they load. Gives the files that went in. */
export async function bundleLibrary(outdir) {
  const entryPoints = {
    index: "src/index.ts",
    "live-worker": "src/roles/live/worker.ts",
    "live-hooks": "src/roles/loader/hooks.ts",
    "child-keeper": "src/roles/child/keeper.ts",
    "solver-worker": "src/protocol/solver/worker.ts",
  };
  // Users meet the library's names in their own stack traces and logs.
  const library = await bundle(entryPoints, outdir, { minify: false });
  return [...inputsOf(library), await bundleCompiler(outdir)];
}
