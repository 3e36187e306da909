// npm's `prepare`: the build, from whatever state npm has left the clone in.
import { execSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, unlinkSync } from "node:fs";
import { join } from "node:path";

// npm sets a git URL's clone up with a second `npm install`, which inherits --global. That one skips the build's
// tools, and puts a link to the clone, which is about to be deleted, where the package is to be unpacked.
// It also wipes any dependencies that were unpacked there, so the package must bundle all that it needs.
if (process.env.npm_config_global === "true" && process.env._PACOTE_NO_PREPARE_) {
  const target = join(execSync("npm root --global", { encoding: "utf8" }).trim(), "rmp-tui");
  if (lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) {
    unlinkSync(target);
    mkdirSync(target);
  }
}
// Standard output is left to npm, which prints a tarball's name there.
if (!existsSync("node_modules/esbuild"))
  execSync("npm ci --global=false --include=dev --ignore-scripts --dry-run=false", {
    stdio: ["ignore", 2, 2],
  });
await import("./build.js");
await import("./declarations.js");
