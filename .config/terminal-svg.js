// Draws a terminal's cells. Each glyph has its own place and box lines are paths, so no font can misalign them.
const [WIDTH, HEIGHT, BASELINE, MARGIN] = [9, 20, 15, 12];
const FONT = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace";

/** The ground, six colours and the ink. The picture follows its reader's light or dark theme. */
const PALETTES = {
  dark: ["#14171c", "#f0605a", "#5fc46f", "#e0bd55", "#4f9cf5", "#c982e0", "#4cc3cc", "#d9dde3"],
  light: ["#fafafa", "#cd3131", "#107c10", "#949800", "#0451a5", "#bc05bc", "#0598bc", "#24292f"],
};
const [GROUND, INK] = [0, 7];

/** The sides of its cell that a box character joins. */
// biome-ignore format: a table
const BOX = {
  "─": "we", "│": "ns", "╭": "se", "╮": "sw", "╰": "ne", "╯": "nw",
  "├": "nse", "┤": "nsw", "┬": "wes", "┴": "wen", "┼": "nswe",
  "└": "ne", "━": "we", "═": "we", "╌": "we",
};

function boxPath(sides, x, y) {
  const [middleX, middleY] = [x + WIDTH / 2, y + HEIGHT / 2 + 0.5];
  const middle = `${middleX} ${middleY}`;
  const edge = {
    n: `${middleX} ${y}`,
    s: `${middleX} ${y + HEIGHT}`,
    w: `${x} ${middleY}`,
    e: `${x + WIDTH} ${middleY}`,
  };
  const [first, second, ...others] = [...sides].map((side) => edge[side]);
  const through = /^(?:ns|we)/.test(sides) ? `M${first}L${second}` : `M${first}Q${middle} ${second}`;
  return through + others.map((end) => `M${middle}L${end}`).join("");
}

const escaped = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

/** Classes: `cN` sets the colour, `d` is faint and `b` bold. */
function classesOf(cell) {
  const color = cell.isFgPalette() ? cell.getFgColor() % 8 : INK;
  const ink = `c${cell.isInverse() ? GROUND : color}${cell.isDim() ? " d" : ""}`;
  return { ink, ground: cell.isInverse() ? `c${color}` : null };
}

function rowSvg(line) {
  const [grounds, strokes, glyphs] = [new Map(), new Map(), new Map()];
  const add = (map, key, item) => map.set(key, [...(map.get(key) ?? []), item]);
  for (let column = 0; column < line.length; column++) {
    const cell = line.getCell(column);
    const [text, x] = [cell.getChars().trim(), MARGIN + column * WIDTH];
    const { ink, ground } = classesOf(cell);
    if (ground) add(grounds, ground, `M${x} 0h${WIDTH}v${HEIGHT}H${x}z`);
    if (cell.isUnderline()) add(strokes, ink, `M${x} ${BASELINE + 2.5}h${WIDTH}`);
    if (text in BOX) add(strokes, text === "━" ? `${ink} w` : ink, boxPath(BOX[text], x, 0));
    else if (text) add(glyphs, cell.isBold() ? `${ink} b` : ink, [x + (cell.getWidth() * WIDTH) / 2, text]);
  }
  const written = ([name, cells]) =>
    `<text class="${name}" y="${BASELINE}" x="${cells.map(([x]) => x).join(" ")}">${escaped(cells.map(([, text]) => text).join(""))}</text>`;
  return [
    ...Array.from(grounds, ([name, parts]) => `<path class="${name} g" d="${parts.join("")}"/>`),
    ...Array.from(strokes, ([name, parts]) => `<path class="${name} s" d="${parts.join("")}"/>`),
    ...Array.from(glyphs, written),
  ].join("");
}

/** What the terminal shows now, to be shown for that many seconds. */
export function frameOf({ buffer, cols, rows }, seconds = 0) {
  return {
    cols,
    seconds,
    rows: Array.from({ length: rows }, (_, row) => rowSvg(buffer.active.getLine(row))),
  };
}

const colorsCss = (palette) => palette.map((color, index) => `.c${index}{color:${color}}`).join("");

/** Where nothing may move, the last frame stands. */
function animationCss(frames) {
  const total = frames.reduce((sum, { seconds }) => sum + seconds, 0);
  const share = (seconds) => `${((100 * seconds) / total).toFixed(2)}%`;
  let start = 0;
  const rules = frames.map(({ seconds }, index) => {
    const [from, to] = [start, start + seconds];
    start = to;
    const before = from > 0 ? "0%{visibility:hidden}" : "";
    const keys = `${before}${share(from)}{visibility:visible}${share(to)},100%{visibility:hidden}`;
    return `@keyframes f${index}{${keys}}#f${index}{animation:f${index} ${total}s step-end infinite}`;
  });
  return `@media (prefers-reduced-motion:no-preference){${rules.join("\n")}}`;
}

/** One frame is a picture, and several are an animation. A row that comes again is drawn once. */
export function terminalSvg(frames, title) {
  const [{ cols, rows }] = frames;
  const [width, height] = [cols * WIDTH + 2 * MARGIN, rows.length * HEIGHT + 2 * MARGIN];
  const distinct = [...new Set(frames.flatMap((frame) => frame.rows))];
  const drawn = frames.map((frame, index) => {
    const uses = frame.rows.map(
      (row, at) => `<use href="#r${distinct.indexOf(row)}" y="${MARGIN + at * HEIGHT}"/>`,
    );
    return `<g id="f${index}"${index < frames.length - 1 ? ' visibility="hidden"' : ""}>${uses.join("")}</g>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="${FONT}" font-size="14.5" text-anchor="middle">
<title>${escaped(title)}</title>
<style>
text,rect,.g{fill:currentColor}text{font-variant-ligatures:none}.g{shape-rendering:crispEdges}
.s{fill:none;stroke:currentColor}.w{stroke-width:3}.d{opacity:.6}.b{font-weight:bold}
${colorsCss(PALETTES.dark)}
@media (prefers-color-scheme:light){${colorsCss(PALETTES.light)}}
${frames.length > 1 ? animationCss(frames) : ""}
</style>
<rect class="c${GROUND}" width="${width}" height="${height}" rx="8"/>
<defs>
${distinct.map((row, index) => `<g id="r${index}">${row}</g>`).join("\n")}
</defs>
${drawn.join("\n")}
</svg>
`;
}
