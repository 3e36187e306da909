// How the product is bundled. The benchmark bundles its baseline with the same functions.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

export const COMMON = {
  bundle: true,
  minify: true,
  metafile: true,
  format: "esm",
  platform: "node",
  target: "node20",
  legalComments: "none",
  external: ["jiti"],
  logLevel: "warning",
};

/** A script cannot import, so each built-in module is asked of the launcher, when it is first needed. */
const builtinsFromLauncher = {
  name: "builtins-from-launcher",
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w:/]+$/ }, ({ path }) =>
      isBuiltin(path) ? { path, namespace: "builtin" } : null,
    );
    bundler.onLoad({ filter: /./, namespace: "builtin" }, ({ path }) => ({
      contents: `module.exports = launcher.require(${JSON.stringify(path)});`,
    }));
    // Ink's link to React's developer tools is for development only.
    bundler.onLoad({ filter: /ink[\\/]build[\\/]devtools\.js$/ }, () => ({ contents: "" }));
  },
};

const quickWidth = {
  name: "quick-width",
  setup(bundler) {
    const path = here("quick-width.js");
    bundler.onResolve({ filter: /^string-width$/ }, ({ importer }) => (importer === path ? null : { path }));
  },
};

/** Bundles a program as one function for src/cli/launch.ts, since Node 20 can cache a script's code but not a module's. */
export async function bundleScript(entry, outfile, define = {}) {
  const result = await build({
    ...COMMON,
    entryPoints: [entry],
    outfile,
    plugins: [builtinsFromLauncher, quickWidth],
    inject: [here("quick-segmenter.js")],
    define: {
      ...define,
      "process.env.NODE_ENV": '"production"',
      "import.meta": "launcher",
      "Intl.Segmenter": "QuickSegmenter",
      // Yoga would load Node's whole HTTP client to read its WebAssembly from a data URL. Nothing else fetches.
      fetch: "undefined",
    },
    banner: { js: '(async function (launcher) { "use strict";' },
    footer: { js: "})" },
  });
  // esbuild leaves regular expressions as they are. In pure ASCII the script needs no decoding, and half the memory.
  const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(outfile, readFileSync(outfile, "utf8").replace(/[\x80-\uffff]/g, escaped));
  return result;
}

/** Runs the script once for each command line, and saves the code that V8 compiled on the way. */
export function cacheCode(script, commandLines) {
  const state = mkdtempSync(join(tmpdir(), "rmp-tui-build-"));
  try {
    execFileSync(process.execPath, [here("warm-up.js"), script, JSON.stringify(commandLines)], {
      input: "llhq",
      env: { ...process.env, XDG_STATE_HOME: state },
      timeout: 120_000,
    });
  } finally {
    rmSync(state, { recursive: true, force: true });
  }
}
