// How the product is bundled. The benchmark bundles its baseline in the same way.
import { readFileSync } from "node:fs";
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
