// Compiles one file with TypeScript's own compiler, so that it means what it means under `tsc`.
import type TS from "typescript-6";
import { commonJsWrapping, habitsOf } from "./commonjs.js";
import { marking } from "./marks.js";
import { type Compilation, type Fault, faultAt, type LoaderSetup, type Mark } from "./messages.js";
import { parse, programFor } from "./program.js";
import { declaredFormat, isUsers } from "./project.js";
import { typescript } from "./typescript.js";

type Format = "module" | "commonjs";

/** Codes below this are the grammar's. */
const FIRST_TYPE_ERROR = 2000;
/** A name that is declared twice, or imported and not exported. Node refuses these too, but names no line. */
const NAME_ERRORS = [2300, 2305, 2323, 2440, 2451, 2459, 2528, 2613, 2614, 2724];

export class Compiler {
  constructor(
    private readonly setup: LoaderSetup,
    private readonly onCompiled: (compilation: Compilation) => void,
  ) {}

  /** What the file's code can only run as; failing that, what it is declared to be, or else looks like. */
  formatOf(file: string): Format {
    return this.offTheClock(() => {
      const ts = typescript();
      const source = parse(file);
      const { needsModule, assignsExports } = habitsOf(source);
      const hasExportEquals = source.statements.some(
        (node) => ts.isExportAssignment(node) && node.isExportEquals,
      );
      if (hasExportEquals) return "commonjs";
      if (needsModule) return "module";
      if (assignsExports) return "commonjs";
      return declaredFormat(file) ?? (ts.isExternalModule(source) ? "module" : "commonjs");
    });
  }

  /** Throws a `Fault` at the first syntax error. */
  compile(file: string, format: Format): string {
    return this.offTheClock(() => {
      const { ModuleKind } = typescript();
      const module = format === "module" ? ModuleKind.Preserve : ModuleKind.CommonJS;
      const program = programFor(file, this.setup.library, { module, noCheck: true });
      const source = parse(file);
      const [flaw] = program.getSyntacticDiagnostics(source);
      if (flaw) throw faultOf(flaw, file);
      const marks: Mark[] = [];
      const marker = marking((kind, line) => {
        const number = Atomics.add(this.setup.marks, 0, 1) + 1;
        marks.push({ number, kind, line });
        return number;
      });
      const written = { code: "", map: "" };
      const write = (name: string, text: string): void => {
        written[name.endsWith(".map") ? "map" : "code"] = text;
      };
      program.emit(source, write, undefined, false, {
        before: isUsers(file, this.setup.entry) ? [marker] : [],
      });
      const code = written.code.replace(/^#!/, "//").replace(/\/\/# sourceMappingURL=.*\s*$/, "");
      const [before, after] = format === "module" ? commonJsWrapping(source) : ["", ""];
      // In a source map, each semicolon ends a line.
      const map = written.map.replace('"mappings":"', '"mappings":";');
      this.onCompiled({ file, source: source.text, code, map, marks });
      return `${before}\n${code}\n${after}`;
    });
  }

  /** What Node has refused in one of these files although it parses. */
  earlyError(files: readonly string[]): Fault | undefined {
    return this.offTheClock(() => {
      for (const file of files) {
        const options = { module: typescript().ModuleKind.Preserve, checkJs: true };
        const flaw = programFor(file, this.setup.library, options)
          .getSemanticDiagnostics(parse(file))
          .find(({ code }) => code < FIRST_TYPE_ERROR || NAME_ERRORS.includes(code));
        if (flaw) return faultOf(flaw, file);
      }
      return undefined;
    });
  }

  private offTheClock<Result>(work: () => Result): Result {
    Atomics.store(this.setup.preparing, 0, 1);
    try {
      return work();
    } finally {
      Atomics.add(this.setup.progress, 0, 1);
      Atomics.store(this.setup.preparing, 0, 0);
    }
  }
}

function faultOf({ messageText, file: source, start = 0 }: TS.Diagnostic, file: string): Error & Fault {
  const [cause = ""] = typescript().flattenDiagnosticMessageText(messageText, "\n").split("\n");
  const line = (source?.getLineAndCharacterOfPosition(start).line ?? 0) + 1;
  return faultAt(
    new SyntaxError(`the role's module does not compile: ${cause.replace(/\.$/, "")}`),
    file,
    line,
  );
}
