// Bundles the command, the library and the worker for live roles, and writes their licence notices.
// Unbundled, importing the dependencies alone would take over a second.
import { rmSync, writeFileSync } from "node:fs";
import { bundle, bundleLibrary, inputsOf } from "./bundling.js";
import { noticesFor } from "./notices.js";

rmSync("dist", { recursive: true, force: true });
const [command, library] = await Promise.all([
  bundle({ cli: "src/cli/index.ts" }, "dist", { minify: true }),
  bundleLibrary("dist"),
]);
const inputs = [...inputsOf(command), ...library];
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", noticesFor([...new Set(inputs)]));
