// Tells a role's effects apart, so that one which must not run twice is known again, even after an edit.
import type { EffectResult } from "../../engine/index.js";
import { type Compilation, MARK } from "../loader/messages.js";
import type { Place } from "./messages.js";
import type { Places } from "./places.js";

export type EffectName = Pick<EffectResult, "call" | "code">;

const LONGEST_CODE = 2000;
/** The numbers of the compiler's marks change with any edit of the file. */
const INCIDENTAL = new RegExp(`${MARK}\\?\\.\\(-?\\d+\\)|\\s+`, "g");

export class EffectNames {
  private readonly compilations: Compilation[] = [];
  private readonly plainCode = new Map<Compilation, string>();

  constructor(private readonly places: Places) {}

  add(compilation: Compilation): void {
    this.compilations.push(compilation);
  }

  /** The line alone would confuse effects that open alike, or that one helper runs. */
  nameOf({ text = "" }: Place, action: () => unknown): EffectName {
    const code = String(action).replace(INCIDENTAL, "").slice(0, LONGEST_CODE);
    return { call: text.trim(), ...(this.hasCode(code) && { code }) };
  }

  /** The result of this effect. Failing that, of one that is no longer in the code: it was edited into this one. */
  find({ call, code }: EffectName, results: readonly EffectResult[]): EffectResult | undefined {
    const same = results.find((result) => result.call === call && result.code === code);
    if (same) return same;
    const edited = results.filter((result) => !this.exists(result));
    return edited.find((result) => result.call === call || (code && result.code === code)) ?? edited[0];
  }

  private exists({ call = "", code }: EffectName): boolean {
    return this.places.hasLine(call) && (!code || this.hasCode(code));
  }

  private hasCode(code: string): boolean {
    return this.compilations.some((compilation) => {
      const plain = this.plainCode.get(compilation) ?? compilation.code.replace(INCIDENTAL, "");
      this.plainCode.set(compilation, plain);
      return holdsWhole(plain, code);
    });
  }
}

/** A function that has gained an `async` or a longer expression is another. */
function holdsWhole(text: string, code: string): boolean {
  const isClosed = code.endsWith("}") || code.length === LONGEST_CODE;
  for (let at = text.indexOf(code); at >= 0; at = text.indexOf(code, at + 1))
    if (!text.endsWith("async", at) && (isClosed || /[,:;)\]}]/.test(text.charAt(at + code.length))))
      return true;
  return false;
}
