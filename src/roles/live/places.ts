import { SourceMap } from "node:module";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import {
  lineSpan,
  readSource,
  type Source,
  type StackEntry,
  stackEntries,
  textOf,
} from "../../support/index.js";
import type { Place } from "./messages.js";

const OWN_FOLDER = dirname(fileURLToPath(import.meta.url)) + sep;
const INLINE_MAP = /\n\/\/# sourceMappingURL=data:application\/json;(?:charset=utf-8;)?base64,(\S+)\s*$/;
const MAX_TEXT_LENGTH = 300;

/** Finds the lines of the user's own source behind stack traces. */
export class Places {
  private readonly sources = new Map<string, Source>();
  private readonly maps = new Map<string, SourceMap>();

  /** The role's module, as the user names it and as the loader does. */
  constructor(
    private readonly shownPath: string,
    private readonly realPath: string,
  ) {}

  addSource(file: string, text: string): void {
    this.sources.set(file, { path: file, text: text.replace(/\r\n?/g, "\n") });
  }

  addCompiled(file: string, code: string): void {
    const [, encoded] = INLINE_MAP.exec(code) ?? [];
    if (encoded) this.maps.set(file, new SourceMap(JSON.parse(Buffer.from(encoded, "base64").toString())));
  }

  inStack(stack: string): Place | undefined {
    const frame = stackEntries(stack).find(({ file }) => this.isUsers(file));
    return frame && this.atLine(frame.file, this.originalLine(frame));
  }

  atLine(file: string, line: number): Place {
    const shown =
      file === this.realPath
        ? this.shownPath
        : join(dirname(this.shownPath), relative(dirname(this.realPath), file));
    const text = textOf(lineSpan(this.sourceOf(file), line)).slice(0, MAX_TEXT_LENGTH);
    return { at: `${shown}:${line}`, text };
  }

  /** The line of the default export, which stands for the function as a whole. */
  ofExport(): Place {
    const lines = this.sourceOf(this.realPath).text.split("\n");
    const index = lines.findIndex((line) =>
      /^\s*(export\s+default|module\.exports)\b|\bas default\b/.test(line),
    );
    return this.atLine(this.realPath, Math.max(index, 0) + 1);
  }

  isUsers(file: string): boolean {
    if (file === this.realPath) return true;
    return !file.startsWith(OWN_FOLDER) && !relative(this.realPath, file).includes(`node_modules${sep}`);
  }

  private originalLine({ file, line, column }: StackEntry): number {
    const entry = this.maps.get(file)?.findEntry(line - 1, column - 1);
    return entry && "originalLine" in entry ? entry.originalLine + 1 : line;
  }

  private sourceOf(file: string): Source {
    let source = this.sources.get(file);
    if (!source) {
      try {
        source = readSource(file);
      } catch {
        // The place is still worth having without its text.
        source = { path: file, text: "" };
      }
      this.sources.set(file, source);
    }
    return source;
  }
}
