import { basename } from "node:path";
import {
  type Action,
  isForward,
  lineOfCode,
  messageOf,
  RULES,
  type Rule,
  ruleOf,
  type System,
  undoStep,
} from "../engine/index.js";
import { actionsOf, findRule, type Move, unquoted } from "../history/index.js";
import { labelsOf } from "../protocol/index.js";
import { didYouMean, lineCount } from "../support/index.js";
import { compileCondition } from "./conditions.js";
import { CommandError } from "./task.js";

type Trigger = (move: Move, actions: readonly Action[]) => boolean;

export interface Breakpoint {
  readonly number: number;
  /** As it would be typed after `break`. */
  readonly text: string;
  readonly triggers: Trigger;
}

const KINDS = ["rule", "role", "label", "line", "if"] as const;

type Kind = (typeof KINDS)[number];

export class Breakpoints {
  list: readonly Breakpoint[] = [];
  private created = 0;

  constructor(private system: System) {}

  /** The kind may be left out where the word itself tells it. */
  add(typed: string): Breakpoint {
    const whole = typed.trim();
    const [, first = "", rest = ""] = /^(\S*)\s*(.*)$/s.exec(whole) ?? [];
    const stated = rest === "" ? undefined : KINDS.find((kind) => kind === first.toLowerCase());
    const subject = stated ? rest : whole;
    const isName = stated !== "if" && !labelsOf(this.system.program).has(subject);
    const meant = isName ? unquoted(subject) : subject;
    const kind = stated ?? guessKind(this.system, meant);
    const breakpoint = {
      triggers: TRIGGERS[kind](this.system, meant),
      text: `${kind} ${subject}`,
      number: ++this.created,
    };
    this.list = [...this.list, breakpoint];
    return breakpoint;
  }

  /** Adds those that still make sense for the program. */
  restore(texts: readonly string[]): void {
    for (const text of texts)
      try {
        this.add(text);
      } catch (error) {
        if (!(error instanceof CommandError)) throw error;
      }
  }

  /** For a branch that is of another recording. One that makes no sense there rests until the cursor is back. */
  moveTo(system: System): void {
    this.system = system;
    this.list = this.list.map((breakpoint) => {
      const twin = new Breakpoints(system);
      twin.restore([breakpoint.text]);
      return { ...breakpoint, triggers: twin.list[0]?.triggers ?? (() => false) };
    });
  }

  delete(number: number): void {
    if (!this.list.some((breakpoint) => breakpoint.number === number))
      throw new CommandError(`there is no breakpoint ${number}; "break" lists them`);
    this.list = this.list.filter((breakpoint) => breakpoint.number !== number);
  }

  hitBy(move: Move): Breakpoint | undefined {
    // A mark neither does nor undoes its action.
    const actions = move.step.rule.startsWith("Roll") ? [] : actionsOf(move);
    return this.list.find(({ triggers }) => triggers(move, actions));
  }
}

export function playersOf(system: System): Set<string> {
  return new Set(system.sites.flatMap((site) => [site.role.name, site.name]));
}

function guessKind(system: System, subject: string): Kind {
  if (playersOf(system).has(subject) || system.locate(subject)) return "role";
  if (labelsOf(system.program).has(subject)) return "label";
  const bare = KINDS.find((kind) => kind === subject);
  if (bare) throw new CommandError(`write break ${bare} ${bare === "if" ? "CONDITION" : bare.toUpperCase()}`);
  if (findRule(subject)) return "rule";
  if (/^(?:.+:)?\d+$/.test(subject)) return "line";
  const hint = didYouMean(subject, [...playersOf(system), ...labelsOf(system.program), ...RULES]);
  throw new CommandError(
    `"${subject}" is no rule, role, label or line; ${hint ?? `a condition starts with "if"`}`,
  );
}

function unknown(what: string, name: string, known: Iterable<string>): CommandError {
  const hint = didYouMean(name, known);
  return new CommandError(`there is no ${what} "${name}"${hint ? `; ${hint}` : ""}`);
}

/** The forward rule that a rule undoes, or the rule itself. */
function forwardOf(rule: Rule): string {
  return isForward(rule) || rule.startsWith("Roll") ? rule : rule.slice(1);
}

function isOnLine(action: Action, file: string | undefined, line: number): boolean {
  const place = lineOfCode(action.code);
  return place.line === line && (file === undefined || basename(place.path) === basename(file));
}

const TRIGGERS: Record<Kind, (system: System, subject: string) => Trigger> = {
  rule(_, subject) {
    const rule = findRule(subject);
    if (!rule) throw unknown("rule", subject, RULES);
    // It holds in both directions, and an atomic step counts as the rules that it is made of.
    return ({ step }, actions) =>
      forwardOf(step.rule) === forwardOf(rule) ||
      actions.some((action) => ruleOf(action) === rule || undoStep(action).rule === rule);
  },
  role(system, subject) {
    if (!playersOf(system).has(subject) && !system.locate(subject))
      throw unknown("role", subject, playersOf(system));
    const thread = system.locate(subject);
    return (_, actions) =>
      actions.some(
        ({ site, location }) => location === thread || [site.role.name, location.site.name].includes(subject),
      );
  },
  label(system, subject) {
    if (!labelsOf(system.program).has(subject)) throw unknown("label", subject, labelsOf(system.program));
    return (_, actions) => actions.some((action) => messageOf(action)?.transition.label === subject);
  },
  line(system, subject) {
    const [, file, digits] = /^(?:(.+):)?(\d+)$/.exec(subject) ?? [];
    const line = Number(digits);
    if (!(line >= 1)) throw new CommandError(`"${subject}" is not a line; write a number, or FILE:LINE`);
    const { source } = system.program.module;
    const isAllTerms = system.sites.every((site) => site.body.origin.kind === "term");
    if (isAllTerms && file !== undefined && basename(file) !== basename(source.path))
      throw new CommandError(`no process runs code of ${file}`);
    if (isAllTerms && line > lineCount(source)) throw new CommandError(`${source.path} has no line ${line}`);
    return (_, actions) => actions.some((action) => isOnLine(action, file, line));
  },
  if(system, subject) {
    const holds = compileCondition(system, subject);
    // It stops where the condition becomes true, so that going on leaves the breakpoint behind.
    return ({ before, after }) => holds(after.configuration) && !holds(before.configuration);
  },
};
