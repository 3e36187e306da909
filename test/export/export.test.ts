import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { createContext, runInContext } from "node:vm";
import { SaxesParser } from "saxes";
import { describe, expect, it } from "vitest";
import { apply } from "../../src/engine/apply.js";
import { enabled } from "../../src/engine/enabled.js";
import { initial } from "../../src/engine/initial.js";
import { exportAutomata } from "../../src/export/dot.js";
import { exportRun } from "../../src/export/run.js";
import { nextSteps } from "../../src/history/global/schedule.js";
import { advance, firstMoment } from "../../src/history/moment.js";
import { quote } from "../../src/support/text.js";
import { loadText } from "../helpers/load.js";

const fixture = (name) => readFileSync(`fixtures/${name}.mpst`, "utf8");
const exported = (configuration, format, title) => [...exportRun(configuration, format, { title })].join("");

function run(source, limit = 100) {
  let moment = firstMoment(initial(loadText(source)));
  for (let count = 0; count < limit; count++) {
    const [step] = nextSteps(moment, "atomic");
    if (!step) break;
    moment = advance(moment, step);
  }
  return moment.configuration;
}

/** Takes decoupled steps, each given as a rule and perhaps its actor. */
function drive(source, ...names) {
  return names.reduce(
    (configuration, name) => {
      const named = (step) => `${step.rule} ${step.actor.name} `.startsWith(`${name} `);
      return apply(configuration, enabled(configuration, "decoupled").find(named));
    },
    initial(loadText(source)),
  );
}

// Just enough of a window for Mermaid's sanitiser to load; it then passes text through unchanged.
const window = {
  document: { nodeType: 9, createElement: () => ({}) },
  Element: class {},
  addEventListener() {},
};
const context = createContext({ structuredClone, window });
runInContext(
  readFileSync(createRequire(import.meta.url).resolve("@mermaid-js/tiny/dist/mermaid.tiny.js"), "utf8"),
  context,
);

async function parseMermaid(text) {
  await context.mermaid.parse(text);
  const { db } = await context.mermaid.mermaidAPI.getDiagramFromText(text);
  const decoded = (part) => part.replace(/ﬂ°°(\d+)¶ß/g, (_, code) => String.fromCodePoint(Number(code)));
  const name = (id) => decoded(db.getActors().get(id).description).split(" ")[0];
  const of = (...types) => [...db.getMessages()].filter(({ type }) => types.includes(type));
  const { SOLID, SOLID_POINT, DOTTED_POINT, NOTE } = db.LINETYPE;
  return {
    title: decoded(db.getDiagramTitle()),
    arrows: of(SOLID, SOLID_POINT, DOTTED_POINT).map(
      (m) => `${name(m.from)}>${name(m.to)} ${decoded(m.message)}`,
    ),
    notes: of(NOTE).map(({ message }) => decoded(message.replaceAll("<br/>", " "))),
  };
}

function parseSvg(text) {
  const parser = new SaxesParser({ xmlns: true });
  const tags = [];
  const texts = [];
  parser.on("opentag", (tag) => tags.push(tag));
  parser.on("text", (content) => texts.push(content));
  parser.write(text).close();
  for (const { name } of tags)
    expect(["svg", "title", "g", "rect", "text", "line", "path", "circle"]).toContain(name);
  expect(text).not.toMatch(/NaN|undefined/);
  return { tags, texts };
}

describe("charts", () => {
  it("says who acts on a delegated endpoint", async () => {
    const configuration = run(fixture("three-buyer"));
    const { arrows, notes } = await parseMermaid(exported(configuration, "mermaid"));
    expect(arrows).toHaveLength(10);
    expect(arrows[0]).toBe('A>V "Logicomix"');
    expect(arrows.slice(-2)).toEqual([
      'B>V "Urbino, 61029" [sent by Carol]',
      'V>B "2027-01-15" [received by Carol]',
    ]);
    expect(notes[0]).toMatch(/^Beta/);
    expect(parseSvg(exported(configuration, "svg")).texts).toContain("sent by Carol");
  });

  it("shows overtaking", async () => {
    const configuration = drive(fixture("swap"), "Init", "Out", "Out", "In Tess", "In Sam");
    const { arrows, notes } = await parseMermaid(exported(configuration, "mermaid"));
    expect([...arrows, notes[0]]).toEqual(["R>S [1] 1", "R>T 2", "receives [1] 1"]);
    const [second, first] = parseSvg(exported(configuration, "svg"))
      .tags.filter(({ name, attributes }) => name === "line" && attributes.x1.value !== attributes.x2.value)
      .map(({ attributes }) => [Number(attributes.y1.value), Number(attributes.y2.value)]);
    expect(first[0]).toBeLessThan(second[0]);
    expect(first[1]).toBeGreaterThan(second[1]);
  });

  it("shows marks and messages in flight", async () => {
    const arrowsAfter = async (...steps) =>
      (await parseMermaid(exported(drive(fixture("swap"), ...steps), "mermaid"))).arrows;
    expect(await arrowsAfter()).toEqual([]);
    expect(await arrowsAfter("Init", "Out")).toEqual(["R>S 1 [in flight]"]);
    expect(await arrowsAfter("Init", "Out", "In", "RollS")).toEqual([
      "R>S 1 [◆ send marked, ◆ receipt marked]",
    ]);
  });

  it("gives the problem and its place", async () => {
    const configuration = run(fixture("swap").replace("x!<2>", 'x!<"two">'));
    expect((await parseMermaid(exported(configuration, "mermaid"))).notes[0]).toMatch(
      /^violation: Radio .* at .*:8:\d+$/,
    );
    expect(parseSvg(exported(configuration, "svg")).texts.join(" ")).toMatch(/violation: Radio .*:8:\d+/);
  });

  it.each([
    "</text><script>x</script>]]>&amp;",
    "a; end #35; %% %%{init: {}}%%",
    "\n\r\x1b[2J\0\u202e",
    "@{ a: _b_ } *c* = title: end",
    "<br> $$x$$ `a` \\ \" '",
    "style a:#f; classDef b:#0;",
    "wrap: ﬂ°°60¶ß 漢字 😀",
  ])("keeps %j as text", async (value) => {
    const source = `global G = loop -> note : <string>. end
      process P = request a(x : G @ loop). x!<${quote(value)}>
      process 買手 = accept a(y : G @ note). y?(v)`;
    const configuration = run(source);
    const mermaid = exported(configuration, "mermaid", quote(value));
    expect(mermaid).not.toMatch(/[<`$%]/);
    expect(await parseMermaid(mermaid)).toMatchObject({
      title: quote(value),
      arrows: [`loop>note ${quote(value)}`],
    });
    expect(parseSvg(exported(configuration, "svg", `${value}\uffff\ud800`)).texts).toContain(quote(value));
  });

  it("keeps the end of a long run, and says what it left out", async () => {
    const source = `global G = rec t. A -> B : <string>. t
      process P = request a(x : G @ A). rec X. x!<"${"#".repeat(100)}">. X
      process Q = accept a(y : G @ B). rec Y. y?(v). Y`;
    const configuration = run(source, 3001);
    const mermaid = exported(configuration, "mermaid");
    expect(mermaid.length).toBeLessThan(50_000);
    const { arrows, notes } = await parseMermaid(mermaid);
    expect(notes[0]).toBe(`${(6000 - 2 * arrows.length).toLocaleString("en")} earlier actions left out`);
    expect(parseSvg(exported(configuration, "svg")).texts).toEqual(
      expect.arrayContaining([
        "5,000 earlier actions left out",
        `"${"#".repeat(47)}…`,
        `"${"#".repeat(100)}"`,
      ]),
    );
  });
});

describe("automata", () => {
  const { main } = loadText("global G = rec t. node -> edge : <int>. t");

  it("has a cluster for each role, and loops as cycles", () => {
    const dot = exportAutomata([main]);
    expect(dot.match(/subgraph cluster/g)).toHaveLength(2);
    expect(dot).toContain('r0_0 -> r0_0 [label=" edge!<int> "]');
  });

  it("picks a role, and refuses an unknown one", () => {
    expect(exportAutomata([main], { role: "edge" }).match(/G @ \w+/g)).toEqual(["G @ edge"]);
    expect(() => exportAutomata([main], { role: "X" })).toThrow("the roles are node, edge");
  });
});
