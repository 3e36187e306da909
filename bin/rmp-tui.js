#!/usr/bin/env node
import { existsSync } from "node:fs";
import module from "node:module";
import { fileURLToPath } from "node:url";

const command = new URL("../dist/cli.js", import.meta.url);

if (existsSync(command)) {
  module.enableCompileCache?.();
  await import(command.href);
} else {
  const folder = fileURLToPath(new URL("..", import.meta.url));
  console.error(`rmp-tui: ${folder} has no dist/ folder, so it has not been built.
In a clone, run "npm ci" there. Otherwise install it again, without --ignore-scripts.`);
  process.exitCode = 2;
}
