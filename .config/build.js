// Bundles the command, the library and the worker for live roles, and writes their licence notices.
// Unbundled, importing the dependencies alone would take over a second.
import { rmSync, writeFileSync } from "node:fs";
import { bundle } from "./bundling.js";
import { noticesFor } from "./notices.js";

rmSync("dist", { recursive: true, force: true });
const bundles = await Promise.all([
  bundle({ cli: "src/cli/index.ts" }, "dist", { minify: true }),
  // Users meet the library's names in their own stack traces and logs.
  bundle({ index: "src/index.ts", "live-worker": "src/roles/live/worker.ts" }, "dist", { minify: false }),
]);
const inputs = bundles.flatMap(({ metafile }) =>
  Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs)),
);
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", noticesFor([...new Set(inputs)]));
