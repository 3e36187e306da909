import { existsSync, realpathSync } from "node:fs";
import { extname, resolve } from "node:path";
import type { TransformOptions, TransformResult } from "jiti";
import type { RoleFunction } from "../../protocol/index.js";
import { isObject, messageOf, readSource } from "../../support/index.js";
import type { Place, WorkerSetup } from "./messages.js";
import { Places } from "./places.js";
import type { Reporter } from "./reporter.js";
import { markingPlugin } from "./sites.js";

export interface Failure {
  readonly message: string;
  readonly place: Place;
}

/** A role's module. It is evaluated once, however often its function runs. */
export class RoleModule {
  private readonly file: string;
  private readonly places: Places;
  private readonly placesByStack = new Map<string, Place | undefined>();
  private loading: Promise<RoleFunction | Failure> | undefined;
  private compileFailure: Failure | undefined;
  private exportPlace: Place | undefined;

  constructor(
    private readonly setup: WorkerSetup,
    private readonly reporter: Reporter,
  ) {
    this.file = existsSync(setup.module) ? realpathSync(setup.module) : resolve(setup.module);
    this.places = new Places(setup.module, this.file);
  }

  load(): Promise<RoleFunction | Failure> {
    this.loading ??= this.evaluate();
    return this.loading;
  }

  /** Where the function is exported. */
  get place(): Place {
    this.exportPlace ??= this.places.ofExport();
    return this.exportPlace;
  }

  /** The innermost line of the user's code in a stack trace. */
  placeIn(stack: string): Place | undefined {
    if (!this.placesByStack.has(stack)) this.placesByStack.set(stack, this.places.inStack(stack));
    return this.placesByStack.get(stack);
  }

  placeOfThrow(thrown: unknown): Place | undefined {
    return isObject(thrown) && typeof thrown.stack === "string"
      ? this.places.inStack(thrown.stack)
      : undefined;
  }

  private async evaluate(): Promise<RoleFunction | Failure> {
    const path = this.setup.module;
    let text: string;
    try {
      text = readSource(path).text;
    } catch (thrown) {
      // Without a place of its own, the failure is shown at the declaration that names the module.
      return { message: `the role's module is missing or unreadable: ${messageOf(thrown)}`, place: {} };
    }
    try {
      const exports = await this.importText(text);
      const role = isObject(exports) ? exports.default : exports;
      if (typeof role === "function") return role as RoleFunction;
      const message = `${path} has no default export that is a function: write \`export default async function (s) { … }\``;
      return { message, place: this.place };
    } catch (thrown) {
      const [cause] = messageOf(thrown).split("\n");
      const place = this.placeOfThrow(thrown) ?? this.places.atLine(this.file, 1);
      return this.compileFailure ?? { message: `${path} failed while loading: ${cause}`, place };
    }
  }

  private async importText(text: string): Promise<unknown> {
    // Imported here, where a broken installation gives an error and not a silent worker.
    this.reporter.preparing();
    const { createJiti } = await import("jiti");
    this.reporter.prepared();
    const compiler = createJiti(this.file, { fsCache: false, sourceMaps: true });
    const jiti = createJiti(this.file, {
      fsCache: false,
      sourceMaps: true,
      alias: { "rmp-tui": this.setup.library },
      transform: (options) => this.compile(compiler.options.transform, options),
    });
    const ext = extname(this.file).toLowerCase();
    // Even plain JavaScript is compiled, or Node would resolve its imports without the alias.
    return jiti.evalModule(text, { filename: this.file, ext, async: true, forceTranspile: true });
  }

  private compile(
    transform: ((options: TransformOptions) => TransformResult) | undefined,
    options: TransformOptions,
  ): TransformResult {
    const file = resolve(options.filename ?? this.file);
    this.places.addSource(file, options.source);
    this.reporter.preparing();
    const marking = markingPlugin((kind, line) =>
      this.reporter.addSite({ kind, place: this.places.atLine(file, line) }),
    );
    const babel = { plugins: this.places.isUsers(file) ? [marking] : [] };
    const result = transform?.({ ...options, babel }) ?? { code: options.source };
    this.reporter.prepared();
    if (result.error) {
      const place = this.places.atLine(file, result.error.loc?.line ?? 1);
      const cause = messageOf(result.error)
        .split("\n")[0]
        ?.replace(`${file}: `, "")
        // jiti takes the working folder out of the message, and may leave a piece of the path.
        .replace(/(^|\s)\S*[/\\]\S*: /, "$1")
        .replace(/\.? \(\d+:\d+\)$/, "");
      this.compileFailure = { message: `the role's module does not compile: ${cause}`, place };
      throw new SyntaxError(cause);
    }
    this.places.addCompiled(file, result.code);
    return result;
  }
}
