import { basename } from "node:path";
import { eventOfFinding } from "../../debugger/index.js";
import { type Finding, recordingOf } from "../../history/index.js";
import { count } from "../../support/index.js";
import { theme } from "../theme.js";
import { type Content, type Room, type Row, type Scene, shownMessage } from "./pane.js";
import { faint } from "./pieces.js";
import { findingSign, findingStyle, sentenceOf } from "./recorded-chart.js";

/** All that a protocol has against a recording, or else what is wrong in the present state. */
export function problemsPane(scene: Scene, room: Room): Content {
  const { run, outcome } = scene;
  const recording = recordingOf(run.system);
  if (!recording) {
    const rows = outcome.problems.map(
      ({ at, message }): Row => ({
        line: [["✗ ", theme.bad], [`${basename(at)} `, theme.dim], message],
        at,
        command: "why",
        lines: room.height,
        indent: 2,
      }),
    );
    return { title: "Problems", rows: rows.length > 0 ? rows : [faint("none at this event")], follow: 0 };
  }
  const { findings, protocol } = recording;
  if (findings.length === 0) {
    const text =
      protocol === null
        ? "not checked: no protocol applies to this traffic"
        : `none found by ${basename(protocol)}`;
    return { title: "Problems", rows: [{ ...faint(text), lines: 3 }], follow: 0 };
  }
  const shown = shownMessage(scene, room);
  const lines = Math.max(1, Math.min(4, Math.floor(room.height / findings.length)));
  const at = (index: number): Row | undefined => {
    const finding = findings[index] as Finding | undefined;
    return (
      finding && {
        line: [
          [`${findingSign(finding)} `, findingStyle(finding)],
          [`${sentenceOf({ sentence: finding.at }, recording)} `, theme.dim],
          sentenceOf(finding, recording),
        ],
        at: finding.at,
        command: `goto ${run.timeline.branch.root.id}:${eventOfFinding(run, finding)}`,
        message: finding.message,
        isTravel: true,
        changed: finding.message !== undefined && finding.message === shown,
        lines,
        indent: 2,
      }
    );
  };
  const [own] = shown?.kind === "message" ? recording.findingsAt(shown) : [];
  return {
    title: "Problems",
    note: [
      [
        `${count(findings.length, "finding")}${protocol === null ? "" : ` · ${basename(protocol)}`}`,
        theme.dim,
      ],
    ],
    rows: { length: findings.length, at },
    follow: own ? findings.indexOf(own) : 0,
  };
}
