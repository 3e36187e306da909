import { existsSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import type { RoleFunction } from "../../protocol/index.js";
import { isObject, messageOf, readSource } from "../../support/index.js";
import { Loader } from "../loader/loader.js";
import { isFault, NO_SITE } from "../loader/messages.js";
import { EffectNames } from "./effect-names.js";
import { type Place, Signal, type WorkerSetup } from "./messages.js";
import { Places } from "./places.js";
import type { Reporter } from "./reporter.js";

interface Failure {
  readonly message: string;
  readonly place: Place;
}

/** A role's module. It is evaluated once, however often its function runs. */
export class RoleModule {
  readonly effectNames: EffectNames;
  private readonly file: string;
  private readonly places: Places;
  private readonly placesByStack = new Map<string, Place | undefined>();
  private loading: Promise<RoleFunction | Failure> | undefined;
  private loader: Loader | undefined;
  /** The number of each mark's site. */
  private readonly sites = [NO_SITE];
  private exportPlace: Place | undefined;

  constructor(
    private readonly setup: WorkerSetup,
    private readonly reporter: Reporter,
  ) {
    this.file = existsSync(setup.module) ? realpathSync(setup.module) : resolve(setup.module);
    this.places = new Places(setup.module, this.file);
    this.effectNames = new EffectNames(this.places);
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
    if (!this.placesByStack.has(stack)) this.placesByStack.set(stack, this.findIn(stack));
    return this.placesByStack.get(stack);
  }

  placeOfThrow(thrown: unknown): Place | undefined {
    return isObject(thrown) && typeof thrown.stack === "string" ? this.findIn(thrown.stack) : undefined;
  }

  private findIn(stack: string): Place | undefined {
    this.loader?.catchUp();
    return this.places.inStack(stack);
  }

  private async evaluate(): Promise<RoleFunction | Failure> {
    const path = this.setup.module;
    try {
      readSource(path);
    } catch (thrown) {
      // Without a place of its own, the failure is shown at the declaration that names the module.
      return { message: `the role's module is missing or unreadable: ${messageOf(thrown)}`, place: {} };
    }
    try {
      this.loader = this.startLoader();
      const exported = (await this.loader.import()).default;
      // The default export of CommonJS is all of its exports.
      const role = isObject(exported) ? exported.default : exported;
      if (typeof role === "function") return role as RoleFunction;
      const message = `${path} has no default export that is a function: write \`export default async function (s) { … }\``;
      return { message, place: this.place };
    } catch (thrown) {
      return this.failureToLoad(thrown);
    }
  }

  /** The role's code has passed one of its marks. */
  passed(mark: number): void {
    if (this.sites[mark] === undefined) this.loader?.catchUp();
    this.reporter.mark(this.sites[mark] ?? NO_SITE);
  }

  private startLoader(): Loader {
    const { library, signals } = this.setup;
    const cell = (index: number): Int32Array => signals.subarray(index, index + 1);
    const marks = new Int32Array(new SharedArrayBuffer(4));
    const setup = {
      entry: this.file,
      library,
      marks,
      preparing: cell(Signal.preparing),
      progress: cell(Signal.progress),
    };
    this.reporter.preparing();
    try {
      return new Loader(setup, (compilation) => {
        this.places.add(compilation);
        this.effectNames.add(compilation);
        for (const { number, kind, line } of compilation.marks)
          this.sites[number] = this.reporter.addSite({
            kind,
            place: this.places.atLine(compilation.file, line),
          });
      });
    } finally {
      this.reporter.prepared();
    }
  }

  private failureToLoad(thrown: unknown): Failure {
    const place = this.placeOfThrow(thrown);
    const isRefused = thrown instanceof SyntaxError && !place;
    const fault = isFault(thrown) ? thrown : isRefused ? this.loader?.earlyError() : undefined;
    if (fault)
      return { message: fault.message, place: this.places.atLine(fault.faultyFile, fault.faultyLine) };
    const [cause] = messageOf(thrown).split("\n");
    const message = `${this.setup.module} failed while loading: ${cause}`;
    return { message, place: place ?? this.places.atLine(this.file, 1) };
  }
}
