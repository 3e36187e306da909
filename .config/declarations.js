// The library's types as one file, which holds only what its exports reach. The rest would import bundled libraries.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { resolve } from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";

const SCRATCH = "dist/declarations";

const options = ["--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", SCRATCH];
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...options], { stdio: "inherit" });
const entry = resolve(SCRATCH, "index.d.ts");
const compilerOptions = { module: "nodenext", lib: ["es2023"], types: ["node"], skipLibCheck: true };
const config = ExtractorConfig.prepare({
  packageJsonFullPath: resolve("package.json"),
  configObject: {
    projectFolder: resolve("."),
    mainEntryPointFilePath: entry,
    newlineKind: "lf",
    compiler: { skipLibCheck: true, overrideTsconfig: { compilerOptions, files: [entry] } },
    dtsRollup: { enabled: true, untrimmedFilePath: resolve("dist/index.d.ts") },
  },
});
const messageCallback = (message) => {
  message.handled = message.logLevel !== "error";
};
if (Extractor.invoke(config, { messageCallback }).errorCount > 0) throw new Error("the types have errors");
rmSync(SCRATCH, { recursive: true });
