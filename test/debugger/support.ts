import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { type LoadOptions, load, type Run } from "../../src/index.js";
import { folderWith } from "../helpers/runtime.js";

/** A file opened through the library, with the commands already run. It is closed after the test. */
export function opened(path: string, commands = "", options: LoadOptions = {}): Run {
  const run = load(path, options);
  onTestFinished(() => run.close());
  run.execute(commands);
  return run;
}

export function example(name: string, commands = "", options: LoadOptions = {}): Run {
  return opened(`fixtures/${name}.mpst`, commands, options);
}

export function written(text: string, commands = ""): Run {
  return opened("test.mpst", commands, { text });
}

/** The path of a new file, in a folder that is removed after the test. */
export function fileWith(name: string, content: string | Buffer): string {
  const path = join(folderWith(), name);
  writeFileSync(path, content);
  return path;
}

/** How many actions each thread has. */
export function actionCounts(run: Run): Record<string, number> {
  return Object.fromEntries(run.state().threads.map(({ location, actions }) => [location, actions]));
}

/** The digest at every event, by branch. It leaves the cursor where it was. */
export function allDigests(run: Run): string[][] {
  const { branch, event } = run.state();
  const [, ...branches] = run.execute("branches");
  const digests = branches.map((_, index) => {
    run.execute(`branch ${index + 1}`);
    return Array.from({ length: run.state().event + 1 }, (_, at) => {
      run.execute(`goto ${at}`);
      return run.state().digest;
    });
  });
  run.execute(`goto ${branch}:${event}`);
  return digests;
}
