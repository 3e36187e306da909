// npm's `prepare`: the build, and what `npm install --global GIT-URL` needs before it.
import { execSync } from "node:child_process";
import { lstatSync, mkdirSync, unlinkSync } from "node:fs";
import { join } from "node:path";

// npm sets a git URL's clone up with a second `npm install`, which inherits --global. That one skips the build's
// tools, and puts a link to the clone, which is about to be deleted, where the package is to be unpacked.
if (process.env.npm_config_global === "true" && process.env._PACOTE_NO_PREPARE_) {
  const target = join(execSync("npm root --global", { encoding: "utf8" }).trim(), "rmp-tui");
  if (lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) {
    unlinkSync(target);
    mkdirSync(target);
  }
  execSync("npm ci --global=false --include=dev --ignore-scripts", { stdio: "inherit" });
}
await import("./build.js");
