import { execFile } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";

/** A user's environment: `npm run` hands its own settings and the checkout's tools down, and git hooks their repository. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) =>
        !/^(?:npm_(?:package|lifecycle|config_local_prefix)|NODE_(?:ENV|PATH)$|GIT_(?:DIR|INDEX_FILE)$)/.test(
          name,
        ),
    ),
  ),
  PATH: process.env.PATH.split(":")
    .filter((folder) => !folder.includes("node_modules"))
    .join(":"),
  NO_COLOR: "1",
};

/** Rejects, with all that the program printed, unless it exits with 0. */
export async function run(cwd, program, ...words) {
  try {
    return await promisify(execFile)(program, words, { cwd, env, maxBuffer: 1 << 26 });
  } catch (failure) {
    throw new Error(`${failure.message}\n${failure.stdout}`);
  }
}

export function folderOf(path, files = {}) {
  mkdirSync(path, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(path, name), text);
  return path;
}

/** A repository with one commit of all that git does not ignore, so the checkout needs no history of its own. */
export async function repositoryOf(checkout, path) {
  const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgsign=false"];
  const git = (...words) => run(path, "git", ...settings.flatMap((setting) => ["-c", setting]), ...words);
  folderOf(path);
  await git("init");
  await git("--work-tree", checkout, "add", "--all");
  await git("commit", "--message", "The checkout");
  await git("reset", "--hard");
  return path;
}
