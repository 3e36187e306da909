// Every name and symbol that the screen can show, in plain words. A new rule fails to compile until it is here.
import type { Rule } from "../engine/index.js";
import type { GlobalRule, Order, Status, SwapRule } from "../history/index.js";

const RULES: Record<Rule, string> = {
  Init: "a session opens: a request meets an accept for each other role",
  AC: "a value is sent and received, as one step (atomic communication)",
  AS: "a label is chosen, sent and received, as one step (atomic selection)",
  Out: "a value is sent, and is in flight",
  In: "a value is received",
  Sel: "a label is chosen and sent, and is in flight",
  Bra: "a label is received, and picks a branch",
  If: "a thread tests a condition, or passes an assert",
  Beta: "a thread runs code that it holds as a value",
  Spawn: "a thread splits in two",
  Fork: "a role starts the arms of a par, or the session of a call",
  Join: "all its arms have ended, and the role goes on after them",
  RFork: "undoes Fork",
  RJoin: "undoes Join",
  RInit: "undoes Init: the session closes",
  RAC: "undoes AC",
  RAS: "undoes AS",
  ROut: "undoes Out: the message is unsent",
  RIn: "undoes In: the message is in flight again",
  RSel: "undoes Sel",
  RBra: "undoes Bra",
  RIf: "undoes If",
  RBeta: "undoes Beta",
  RSpawn: "undoes Spawn",
  RollS: "sender and receiver agree to undo an exchange of values",
  RollC: "sender and receiver agree to undo a choice",
  RollIn: "the receiver alone gets ready to undo its receipt",
  RollOut: "the sender alone gets ready to undo its send",
};

const GLOBAL_RULES: Record<GlobalRule | Order | SwapRule, string> = {
  FVal1: "the protocol moves forward: a value is sent",
  FVal2: "the protocol moves forward: the value is received",
  FCho1: "the protocol moves forward: a choice is made and sent",
  FCho2: "the protocol moves forward: the choice is received",
  BVal1: "the protocol moves back: a value's send is undone",
  BVal2: "the protocol moves back: a value's receipt is undone",
  BCho1: "the protocol moves back: a choice's send is undone",
  BCho2: "the protocol moves back: a choice's receipt is undone",
  exact: "the step came in the order in which the protocol is written",
  swap: "it overtook exchanges between other roles, which is harmless",
  async: "it overtook an exchange that shares a role with it, as queues allow",
  outside: "no run of the global type has this step: the protocol was left",
  Sw1: "a swap of two values",
  Sw2: "a swap of a value and a choice",
  Sw3: "a swap of two choices",
};

const STATUSES: Record<Status, string> = {
  running: "the run can go on",
  done: "every role has reached the end of the protocol",
  violation: "a role broke the protocol, or an assert failed",
  deadlock: "nobody can move, and somebody is not finished",
  exhausted: "every branch of a choice was tried and rolled back, so none is left",
};

const WORDS = {
  "global type": "the protocol: who sends what to whom, in what order",
  "local type": "one role's part of the protocol",
  monitor: "checks each of a role's messages against its local type",
  session: "one run of a protocol, with a process in each role",
  thread: "a running process; Q.1 and Q.2 are the halves of Q",
  "Ann#3": "an action: the third thing that the thread Ann did",
  event: "a line of the log: one step, forward or back",
  rewind: "undo a step; the undoing is itself a new event",
  travel: "look at another event; nothing is undone and nothing is logged",
  rollback: "undo one action and all that depends on it, and nothing else",
  branch: "a line of the log; a step taken in the past starts a new one",
  atomic: "the mode in which a send and its receipt are one step",
  decoupled: "the mode in which they are two, so that messages are seen in flight",
  stable: "no message is in flight and no undo is half done; else unstable",
  stack: "the branches that a thread did not take, kept for undoing",
  store: "the values that a monitor has seen its role receive",
  stamp: "the threads and monitors that a step touches",
  "par, arm": "parts of a protocol that run side by side",
  "do P(A, B)": "a call of a sub-protocol",
  "rec X": "a loop named X",
  "AC*": "a starred rule is its twin for local queues, one for each role",
};

const SYMBOLS = {
  "B!<t> B?<t>": "in a local type: send a t to B, receive one from B",
  "B+{…} B&{…}": "choose a label for B, and follow B's choice",
  "x!<v> x?(v)": "in a process: send and receive on the endpoint x",
  "x <| x |>": "choose a label, and follow a choice",
  "0": "a process that has finished",
  "^": "the cursor of a type; A → ^B is a message in flight",
  "⋆": "in a queue, parts what was received from what is in flight",
  "▶ ◀": "a step forward, and a step back",
  "◊ ◆": "a monitor that is free, or in the middle of an undo",
  κ: "a running function: the call that started the code",
  "✓ ✗ ↻": "an exchange that is done; a branch not taken, or a problem; a round of a loop",
  "▸ ● ↶": "in the gutter: changed by the last event, a cause that why found, about to be rolled back",
  "⊞ ‹3": "a folded branch; three levels of a tree are off to the left",
  "─ ╌ ═": "in the chart: a whole exchange, one half of it, and one that carries code",
  "⚑ @name ├2": "a bookmark on the timeline and in the log; where branch 2 parts from this one",
};

export const GLOSSARY: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  Words: { ...WORDS, ...STATUSES },
  "Rules: the paper's name for each kind of step": RULES,
  "What a step does to the global type": GLOBAL_RULES,
  Symbols: SYMBOLS,
};
