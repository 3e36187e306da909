import type { Rulebook } from "../../protocol/index.js";
import type { Close, Conversation, Exit, HangUp, LostSpan, RecordedMessage, StrayOutput } from "../events.js";
import { Departure } from "./departure.js";
import type { Outcome, SliceFinding, Watched } from "./finding.js";
import { Handlers } from "./handlers.js";
import type { Host } from "./instance.js";
import { Instances } from "./instances.js";
import { type Aliases, isSighted } from "./opening.js";
import { type Part, partOf, type Router } from "./routes.js";

export interface Listener extends Pick<Host, "report" | "moved"> {
  /** `chosen` are the paths of the files that its traffic chose, outermost first. */
  began?(conversation: Conversation, chosen: readonly string[]): void;
  /** Stray output that no slice watches. */
  strayed?(output: StrayOutput): void;
  ended?(outcome: Outcome): void;
}

/** How many lines of stray output in a row are told, as of a banner or of pretty-printed JSON. */
const TOLD_OF_A_BLOCK = 3;

type Told = Watched | Close | HangUp | Exit | LostSpan;

/** The files that apply, ready to route messages. Conversations that chose alike share it. */
export interface Rules {
  readonly chosen: readonly string[];
  readonly isMidway: boolean;
  readonly restarts: Rulebook["restarts"];
  readonly endings: Rulebook["endings"];
  readonly hangUpCancels: boolean;
  readonly calls: Router;
  readonly handlers: Router;
}

export function isMessage(event: Told | undefined): event is RecordedMessage {
  return event?.kind === "message";
}

/** One conversation with its instances. */
export class SlicedSession implements Host {
  /** What came before the files were chosen. */
  held: Told[] = [];
  isMidway = false;
  readonly moved: Host["moved"];
  private rules: Rules | undefined;
  private aliases: Aliases;
  private handlers: Handlers | undefined;
  /** By the index of their cast. */
  private readonly instances: (Instances | undefined)[] = [];
  private first: Outcome["first"];
  private readonly dueRestarts: Rules["restarts"][number][] = [];
  private messages = 0;
  private unwatched = 0;
  private ending = "the recording ends";
  private readonly departure = new Departure();
  /** The lines of stray output since the last message. */
  private strays = 0;
  private reported: SliceFinding | undefined;
  private wrong: WeakSet<Watched> | undefined;

  constructor(
    readonly conversation: Conversation,
    private readonly listener: Listener,
  ) {
    this.moved = listener.moved;
  }

  get hasBegun(): boolean {
    return this.rules !== undefined;
  }

  begin(rules: Rules, aliases: Aliases): void {
    this.rules = rules;
    this.aliases = aliases;
    this.isMidway = rules.isMidway;
    this.listener.began?.(this.conversation, rules.chosen);
    const [first] = this.held;
    this.first = first && { file: first.file, line: first.line };
    if (rules.handlers.slices.length > 0) this.handlers = new Handlers(rules.handlers, this);
  }

  /** Whether the message begins the connection's next session. It must be asked of each message in turn. */
  isRestartedBy(message: RecordedMessage): boolean {
    for (const restart of (this.rules as Rules).restarts) {
      const isDue = this.dueRestarts.includes(restart);
      if (!isSighted(isDue ? restart.first : restart.after, message, this.aliases)) continue;
      if (isDue) return true;
      this.dueRestarts.push(restart);
    }
    return false;
  }

  add(event: Told): void {
    if (event.kind === "message") {
      this.strays = 0;
      if (this.isFarewell(event)) this.departure.leave(event);
      else this.departure.hear(event);
      const isWatched = this.route(event, event.to, partOf(event), event.label);
      this.messages++;
      if (!(this.handlers?.take(event) || isWatched)) this.unwatched++;
    } else if (event.kind === "stray") {
      this.strays++;
      if (!this.route(event, "", "stray", "")) this.listener.strayed?.(event);
    } else if (event.kind === "lost") this.handlers?.lose(event.span);
    else if (event.kind === "hangUp") this.departure.hangUp(event);
    else if (event.kind === "exit") this.ending = `${event.from} exits with ${event.status}`;
    else {
      this.ending = `${event.from} closes the connection`;
      if (event.from === "client") this.departure.leave(event);
    }
  }

  finish(): Outcome {
    for (const instances of this.instances) instances?.finish(this.ending);
    this.handlers?.finish();
    const { conversation, messages, unwatched, first, isMidway, aliases: roles } = this;
    const { unknown = 0, undecided, used = [] } = this.handlers ?? {};
    for (const instances of this.instances) if (instances?.hasWatched) used.push(instances.cast.slice);
    return {
      conversation,
      messages,
      unwatched,
      used,
      unknown,
      undecided,
      chosen: this.rules?.chosen ?? [],
      first,
      isMidway,
      roles,
    };
  }

  nameOf(role: string): string {
    return [...(this.aliases ?? [])].find(([, alias]) => alias === role)?.[0] ?? role;
  }

  /** One conflict is told once, though two slices see it; and a request that was wrong is owed no answer. */
  report(finding: SliceFinding): void {
    const { message, earlier, severity, status } = finding;
    if (status === "incomplete" && this.wrong?.has(message)) return;
    if (status === "violation" && severity === "error")
      this.wrong = (this.wrong ?? new WeakSet()).add(message);
    const last = this.reported;
    if (
      earlier &&
      last?.message === message &&
      last.earlier?.index === earlier.index &&
      (last.severity === "error" || severity === "warning")
    )
      return;
    this.reported = finding;
    if (status === "incomplete" && isMessage(message)) this.reportDebt(finding, message);
    else if (message.kind === "stray" && this.strays > TOLD_OF_A_BLOCK)
      this.listener.report({ ...finding, isRepeat: true });
    else this.listener.report(finding);
  }

  private reportDebt(finding: SliceFinding, message: RecordedMessage): void {
    const excuse = this.departure.excuseFor(message);
    if (excuse) this.listener.report({ ...finding, severity: "warning", text: `${finding.text}; ${excuse}` });
    else if (!this.departure.isAbandoned(message)) this.listener.report(finding);
    else if (!this.rules?.hangUpCancels)
      this.listener.report({ ...finding, text: `${finding.text}; its sender has hung up on it` });
  }

  private isFarewell(message: RecordedMessage): boolean {
    for (const ending of (this.rules as Rules).endings)
      if (isSighted(ending, message, this.aliases)) return true;
    return false;
  }

  private route(event: Watched, receiver: string, part: Part, label: string): boolean {
    const { aliases, instances } = this;
    const router = (this.rules as Rules).calls;
    if (router.slices.length === 0) return false;
    const from = aliases?.get(event.from) ?? event.from;
    let isWatched = false;
    for (const route of router.routes(from, aliases?.get(receiver) ?? receiver, part, label)) {
      const { cast } = route;
      instances[cast.index] ??= new Instances(cast, this);
      const own = instances[cast.index] as Instances;
      if (own.take(route, event)) isWatched = own.hasWatched = true;
    }
    return isWatched;
  }
}
