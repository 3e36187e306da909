import { SourceMap } from "node:module";
import { dirname, join, relative } from "node:path";
import {
  lineSpan,
  readSource,
  type Source,
  type StackEntry,
  stackEntries,
  textOf,
} from "../../support/index.js";
import type { Compilation } from "../loader/messages.js";
import { isUsers } from "../loader/project.js";
import type { Place } from "./messages.js";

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

  add({ file, source, map }: Compilation): void {
    this.sources.set(file, { path: file, text: source });
    this.maps.set(file, new SourceMap(JSON.parse(map)));
  }

  inStack(stack: string): Place | undefined {
    const frame = stackEntries(stack).find(({ file }) => isUsers(file, this.realPath));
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

  /** Whether some place has this text, but for the spaces around it. */
  hasLine(wanted: string): boolean {
    return [...this.sources.values()].some(({ text }) =>
      text.split(/\r\n?|\n/).some((line) => line.slice(0, MAX_TEXT_LENGTH).trim() === wanted),
    );
  }

  /** The line of the default export, which stands for the function as a whole. */
  ofExport(): Place {
    const lines = this.sourceOf(this.realPath).text.split("\n");
    const index = lines.findIndex((line) =>
      /^\s*(export\s+default|module\.exports)\b|\bas default\b/.test(line),
    );
    return this.atLine(this.realPath, Math.max(index, 0) + 1);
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
