import { basename } from "node:path";
import { builtInRulebook, type Rulebook } from "../../protocol/index.js";
import type { Conversation, RecordedMessage } from "../events.js";
import { atOf } from "../events.js";
import type { JudgeMaker } from "../gathering/judge.js";
import { TrafficChecker } from "./checker.js";
import { ruleAtOf } from "./finding.js";

const LOST = "a span is lost here, so not every call could be checked";

/** Whether the built-in protocols are for this kind of traffic. */
export function isRpc(kind: Conversation["kind"] | undefined): boolean {
  return kind === "jsonrpc" || kind === "dap";
}

/** Marks the messages of recordings that are opened. Without a rulebook, a built-in one applies where it can. */
export function sliceJudge(given?: { readonly rulebook: Rulebook; readonly name: string }): JudgeMaker {
  return (report) => {
    const held = new WeakMap<Conversation, RecordedMessage[]>();
    const chosen = new WeakMap<Conversation, string>();
    let checker: TrafficChecker | undefined;
    const start = (): TrafficChecker =>
      new TrafficChecker(given?.rulebook ?? builtInRulebook(), {
        began: (conversation, [path]) =>
          chosen.set(conversation, given?.name ?? basename(path ?? "", ".mpst")),
        report: ({ severity, status, message: subject, text, slice, rule, earlier }) => {
          const messages = held.get(subject.conversation) ?? [];
          const message =
            subject.kind === "message" ? subject : messages.findLast(({ line }) => line <= subject.line);
          report(subject.conversation, {
            // As in `trace`, a recording may stop at any point.
            severity: status === "incomplete" ? "warning" : severity,
            sentence: rule ? `${rule.sentence} Here ${text}.` : text,
            at: atOf(subject),
            message,
            earlier: earlier && messages[earlier.index],
            ruleAt: ruleAtOf({ slice, rule }),
          });
        },
      });
    return {
      add(event) {
        if (!("conversation" in event) || !(given || isRpc(event.conversation.kind))) return;
        if (event.kind === "message" && !held.has(event.conversation)) held.set(event.conversation, []);
        if (event.kind === "message") held.get(event.conversation)?.push(event);
        if (event.kind === "lost")
          report(event.conversation, {
            severity: "warning",
            sentence: LOST,
            at: atOf(event),
            message: undefined,
            earlier: undefined,
          });
        checker ??= start();
        checker.add(event);
      },
      protocolOf(conversation) {
        if (!chosen.has(conversation)) checker?.settle(conversation);
        return chosen.get(conversation) ?? null;
      },
    };
  };
}
