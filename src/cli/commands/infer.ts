import { grouped, UsageError } from "../../support/index.js";
import { fileInputs, readMapping } from "../../traffic/index.js";
import { inferProtocol } from "../../traffic/infer.door.js";
import { EXIT, type ExitCode, type Invocation, locate } from "../invocation.js";
import { QUIET_BYTES } from "../opening.js";
import { warningLine } from "../trace-report.js";
import type { INFER } from "../usage/infer.js";

export async function infer({ files, flags, output }: Invocation<typeof INFER>): Promise<ExitCode> {
  if (files.length === 0)
    throw new UsageError('infer needs recorded TRAFFIC ("-" is standard input); see rmp-tui --help');
  const inputs = fileInputs(files.map((file) => (file === "-" ? file : locate(file, output))));
  const { protocol, evidence, incomplete, warnings } = await inferProtocol(inputs, {
    session: flags.session,
    mapping: flags.map === undefined ? undefined : readMapping(flags.map),
    onProgress(bytes, total) {
      if (bytes > QUIET_BYTES && total)
        output.progress(() => `reading: ${Math.floor((100 * bytes) / total)}%`);
    },
  });
  for (const warning of warnings) output.note(warningLine(warning));
  output.raw(protocol);
  const unfinished = incomplete > 0 ? `; ${grouped(incomplete)} of them would fail --complete` : "";
  output.note(`The draft passes check and accepts the ${evidence} that it was given${unfinished}.`);
  return EXIT.ok;
}
