// Teaches this thread's `import` and `require` to load a role's code.
import Module, { createRequire, register } from "node:module";
import { pathToFileURL } from "node:url";
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import { Compiler } from "./compile.js";
import type { Compilation, Fault, HooksSetup, LoaderSetup } from "./messages.js";
import { findImport, needsCompiling } from "./project.js";

/** The parts of CommonJS that tools have long hooked, and that Node's types leave out. */
interface Requiring {
  _resolveFilename(request: string, parent: { filename?: string } | undefined, ...rest: unknown[]): string;
}
interface Compiling {
  _compile(code: string, file: string): void;
}

export class Loader {
  private readonly channel = new MessageChannel();
  private readonly files: string[] = [];
  private readonly compiler: Compiler;

  constructor(
    private readonly setup: LoaderSetup,
    private readonly onCompiled: (compilation: Compilation) => void,
  ) {
    this.compiler = new Compiler(setup, (compilation) => this.take(compilation));
    const port = this.channel.port2;
    const data: HooksSetup = { ...setup, port };
    register(new URL("live-hooks.js", import.meta.url), { data, transferList: [port] });
    this.hookRequire();
  }

  import(): Promise<{ readonly default?: unknown }> {
    return import(pathToFileURL(this.setup.entry).href);
  }

  /** Hands over what the hooks' thread has compiled so far. */
  catchUp(): void {
    const next = () => receiveMessageOnPort(this.channel.port1)?.message;
    for (let compilation = next(); compilation; compilation = next()) this.take(compilation);
  }

  earlyError(): Fault | undefined {
    this.catchUp();
    return this.compiler.earlyError(this.files);
  }

  private take(compilation: Compilation): void {
    this.files.push(compilation.file);
    this.onCompiled(compilation);
  }

  private hookRequire(): void {
    const { entry, library } = this.setup;
    const requiring = Module as unknown as Requiring;
    const resolveAsNode = requiring._resolveFilename;
    requiring._resolveFilename = (request, parent, ...rest) => {
      const importer = parent?.filename;
      const own = importer && needsCompiling(importer, entry) ? findImport(request, importer) : undefined;
      return resolveAsNode.call(Module, request === "rmp-tui" ? library : (own ?? request), parent, ...rest);
    };
    // Every extension that has no handler goes to this one.
    const { extensions } = createRequire(import.meta.url);
    const loadAsNode = extensions[".js"];
    extensions[".js"] = (module, file) =>
      needsCompiling(file, entry)
        ? (module as unknown as Compiling)._compile(this.compiler.compile(file, "commonjs"), file)
        : loadAsNode(module, file);
  }
}
