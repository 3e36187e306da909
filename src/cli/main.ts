import { parseArguments } from "./arguments.js";
import { helpFor } from "./help.js";
import { EXIT, type ExitCode, reportFailure } from "./invocation.js";
import { Output } from "./output.js";

/** Filled in by the build. */
declare const PACKAGE_VERSION: string;

async function dispatch(argv: readonly string[], output: Output): Promise<ExitCode> {
  const { subcommand, warnings, ...invocation } = await parseArguments(argv);
  const { flags } = invocation;
  output.ascii = flags.ascii;
  if (flags.help || flags.version) {
    output.raw(flags.version ? `${PACKAGE_VERSION}\n` : helpFor(subcommand));
    return EXIT.ok;
  }
  for (const warning of warnings) output.note(`warning: ${warning}`);
  return (await subcommand.load())({ ...invocation, output });
}

async function main(): Promise<void> {
  const output = new Output();
  try {
    process.exitCode = await dispatch(process.argv.slice(2), output);
  } catch (failure) {
    process.exitCode = reportFailure(failure, output);
  }
  output.flush();
}

void main();
