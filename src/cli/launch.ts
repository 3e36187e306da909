// Starts the bundled command from code that V8 compiled at build time.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";

export function cachePath(bundle: URL): string {
  return `${fileURLToPath(bundle)}.cache`;
}

/** V8 ignores a cache that another version made, and compiles the source as usual. */
export function compile(bundle: URL): Script {
  const cachedData = existsSync(cachePath(bundle)) ? readFileSync(cachePath(bundle)) : undefined;
  return new Script(readFileSync(bundle, "latin1"), { filename: fileURLToPath(bundle), cachedData });
}

export function start(script: Script, bundle: URL): void {
  script.runInThisContext()({ url: bundle.href, require: createRequire(bundle) });
}

export function launch(bundle: URL): void {
  start(compile(bundle), bundle);
}
