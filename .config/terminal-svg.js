// Draws a terminal's cells. Each glyph has its own place and box lines are paths, so no font can misalign them.
const [WIDTH, HEIGHT, BASELINE, MARGIN] = [9, 20, 15, 12];
const FONT = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace";
const [GROUND, INK] = ["#14171c", "#d9dde3"];
const BASIC_COLORS = [GROUND, "#f0605a", "#5fc46f", "#e0bd55", "#4f9cf5", "#c982e0", "#4cc3cc", INK];
const DIMMED = 0.55;

/** The sides of its cell that a box character joins. */
// biome-ignore format: a table
const BOX = {
  "─": "we", "│": "ns", "╭": "se", "╮": "sw", "╰": "ne", "╯": "nw",
  "├": "nse", "┤": "nsw", "┬": "wes", "┴": "wen", "┼": "nswe",
  "└": "ne", "━": "we", "═": "we", "╌": "we",
};

const hex = (channels) =>
  `#${channels.map((level) => Math.round(level).toString(16).padStart(2, "0")).join("")}`;
const channelsOf = (color) => color.match(/\w\w/g).map((digits) => Number.parseInt(digits, 16));

/** Of the 256: the basic colours twice, a cube of six levels, then greys. */
function paletteColor(index) {
  if (index < 16) return BASIC_COLORS[index % 8];
  if (index >= 232) return hex(Array(3).fill(8 + 10 * (index - 232)));
  const levels = [36, 6, 1].map((unit) => Math.floor((index - 16) / unit) % 6);
  return hex(levels.map((level) => (level === 0 ? 0 : 55 + 40 * level)));
}

function dimmed(color) {
  const ground = channelsOf(GROUND);
  return hex(channelsOf(color).map((level, at) => ground[at] + DIMMED * (level - ground[at])));
}

function colorsOf(cell) {
  const color = cell.isFgPalette() ? paletteColor(cell.getFgColor()) : INK;
  const ink = cell.isDim() ? dimmed(color) : color;
  const ground = cell.isBgPalette() ? paletteColor(cell.getBgColor()) : GROUND;
  return cell.isInverse() ? { ink: ground, ground: ink } : { ink, ground };
}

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

function rowSvg(line, y) {
  const grounds = [];
  const strokes = new Map();
  const glyphs = new Map();
  const append = (map, key, text) => map.set(key, (map.get(key) ?? "") + text);
  for (let column = 0; column < line.length; column++) {
    const cell = line.getCell(column);
    const [text, x] = [cell.getChars().trim(), MARGIN + column * WIDTH];
    const { ink, ground } = colorsOf(cell);
    if (ground !== GROUND)
      grounds.push(
        `<path d="M${x} ${y}h${WIDTH}v${HEIGHT}H${x}z" fill="${ground}" shape-rendering="crispEdges"/>`,
      );
    if (cell.isUnderline()) append(strokes, ink, `M${x} ${y + BASELINE + 2.5}h${WIDTH}`);
    if (text in BOX) append(strokes, ink, boxPath(BOX[text], x, y));
    else if (text) {
      const style = `fill="${ink}"${cell.isBold() ? ' font-weight="bold"' : ""}`;
      append(glyphs, style, `<tspan x="${x + (cell.getWidth() * WIDTH) / 2}">${escaped(text)}</tspan>`);
    }
  }
  return [
    ...grounds,
    ...Array.from(strokes, ([ink, path]) => `<path d="${path}" fill="none" stroke="${ink}"/>`),
    ...Array.from(glyphs, ([style, spans]) => `<text y="${y + BASELINE}" ${style}>${spans}</text>`),
  ].join("");
}

export function terminalSvg({ buffer, cols, rows }, title) {
  const lines = Array.from({ length: rows }, (_, row) => buffer.active.getLine(row));
  while (lines.at(-1).translateToString().trim() === "") lines.pop();
  const [width, height] = [cols * WIDTH + 2 * MARGIN, lines.length * HEIGHT + 2 * MARGIN];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="${FONT}" font-size="14.5" text-anchor="middle" style="font-variant-ligatures: none">
<title>${escaped(title)}</title>
<rect width="${width}" height="${height}" rx="8" fill="${GROUND}"/>
${lines.map((line, row) => rowSvg(line, MARGIN + row * HEIGHT)).join("\n")}
</svg>
`;
}
