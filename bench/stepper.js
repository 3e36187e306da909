// One run in a process of its own, so that it has its own heap. It executes each script that its parent sends.
import { load } from "../dist/index.js";

process.once("message", (options) => {
  const run = load("bench.mpst", options);
  process.on("message", (script) => {
    run.execute(script);
    process.send("done");
  });
});
