// Fills the page from the result that is embedded in it. `looks` has the styles, which are those of the SVG files.

const embedded = (id) => JSON.parse(document.getElementById(id).textContent);
const result = embedded("result");
const looks = embedded("looks");
const sketches = embedded("sketches");
const plots = document.getElementById("plots");
const symbols = new Map(looks.symbols.map(([name, ...symbol]) => [name, symbol]));
const parameters = Object.keys(result.curves[0]?.parameters ?? {});
const variables = Object.keys(result.curves[0]?.state ?? {});
const hasCycles = result.curves.some((curve) => curve.kind === "cycle");

// `of(item, k, part)` gives a quantity at a special point, or at vertex k of a curve. `part` is "state", "min" or "max".
const entry = (values, k) => (k === undefined ? values : values?.[k]) ?? NaN;
const variableQuantity = (name) => ({
  name, symbol: symbols.get(name), onBranches: true, isVariable: true, of: (item, k, part = "state") => entry(item[part][name], k),
});
const norm = {
  name: looks.norm,
  onBranches: true,
  of: (item, k) => Math.sqrt(variables.reduce((sum, name) => sum + entry(item.state[name], k) ** 2, 0) / variables.length),
};
const frequency = { name: "frequency", symbol: ["ω", ""], of: (item, k) => entry(item.omega, k) };
const lyapunov = { name: "l1", symbol: ["l", "1"], of: (item, k) => entry(item.l1, k) };
const period = { name: "period", onBranches: true, of: (item, k) => (item.period ? entry(item.period, k) : 2 * Math.PI / entry(item.omega, k)) };
const varied = parameters.map((name, index) => ({
  name, symbol: symbols.get(name), range: result.ranges?.[name], onBranches: index === 0, isParameter: true,
  of: (item, k) => entry(item.parameters[name], k),
}));
const states = [...(looks.large ? [norm] : []), ...variables.map(variableQuantity)];
const quantities = [...varied, ...states, frequency, lyapunov, period];
const tabulated = [...varied, ...states.slice(0, 6), frequency, lyapunov, period];

function select(label, reveal) {
  for (const node of document.querySelectorAll("[data-label]")) node.classList.toggle("selected", node.dataset.label === label);
  document.querySelector(reveal)?.scrollIntoView({ block: "nearest" });
}

function describe(curve, k, shown) {
  const values = [...new Set([...shown, ...tabulated])].filter((quantity) => Number.isFinite(quantity.of(curve, k))).map((quantity) => {
    const value = (part) => digits(quantity.of(curve, k, part), 7);
    return `${quantity.name} = ${curve.min && quantity.isVariable ? `${value("min")} to ${value("max")}` : value("state")}`;
  });
  const count = curve.period ? `multipliers: ${curve.unstable[k] ?? "unknown"}` : `roots: ${curve.unstable[k] ?? "many"}`;
  return `${curve.label}: ${values.join(", ")}; unstable ${count}`;
}

let shownOrbit;
let orbitPlot;

// `columns` has the times, and then the first variables.
function showOrbit(legend, columns, stable) {
  shownOrbit = { legend, columns, stable };
  const scene = (x, y) => {
    const [across, up] = [x, y].map((quantity) => shownOrbit.columns[quantity.column]);
    const points = across.map((value, k) => [value, up[k]]);
    return { lines: [{ points, colour: looks.palette[2], width: 2, dashes: shownOrbit.stable ? "" : "6 4", legend: shownOrbit.legend }] };
  };
  const axes = ["t", ...variables].slice(0, Math.min(columns.length, 9)).map((name, column) => ({ name, column, symbol: symbols.get(name) }));
  orbitPlot ??= new Plot(plots, axes, 0, 1, scene);
  orbitPlot.figure.id = "profile";
  orbitPlot.reset();
  orbitPlot.figure.scrollIntoView({ block: "nearest" });
}

const stability = (unstable) => (unstable === null ? "stability unknown" : unstable === 0 ? "stable" : "unstable");
const orbitName = (label, value, time, unstable) =>
  `${label} at ${parameters[0]} = ${digits(value, 7)}: period ${digits(time, 7)}, ${stability(unstable)}`;

function pickOrbit(index, k) {
  const curve = result.curves[index];
  const sketch = sketches[index][k];
  if (sketch?.length) showOrbit(orbitName(curve.label, varied[0].of(curve, k), curve.period[k], curve.unstable[k]), sketch, curve.unstable[k] === 0);
}

function diagramScene(x, y) {
  const branches = Boolean(x.onBranches && y.onBranches);
  const plane = Boolean(x.isParameter && y.isParameter && x !== y);
  const swapped = x !== varied[0];
  // Against anything but another variable, an orbit is drawn by its extremes.
  const partsOf = (item) => (item.period && Boolean(x.isVariable) !== Boolean(y.isVariable) ? ["max", "min"] : ["state"]);
  const drawable = (point) => Number.isFinite(point[0] + point[1]);
  const lines = result.curves.flatMap((curve, index) => (looks.curves[index].isBranch !== branches ? [] : looks.curves[index].stretches)
    .flatMap((stretch) => partsOf(curve).map((part) => ({
      ...stretch,
      points: Array.from({ length: stretch.last - stretch.first + 1 }, (_, k) => [x, y].map((axis) => axis.of(curve, stretch.first + k, part))),
      side: plane && looks.areas.length === 0 ? (swapped ? -stretch.side : stretch.side) : 0,
      describe: (k) => describe(curve, stretch.first + k, [x, y]),
      pick: (k) => pickOrbit(index, stretch.first + k),
    }))));
  const shown = result.points.map((point, index) => ({ point, look: looks.points[index] })).filter(({ look }) => look.onBranch || !branches);
  const marks = shown.flatMap(({ point, look }) => partsOf(point).map((part) => {
    const minor = (shown.length > looks.mostLabelled && point.unstable !== 0) || (look.onBranch && !branches);
    return {
      ...look, at: [x, y].map((axis) => axis.of(point, undefined, part)), label: point.label, labelled: !minor && part !== "min",
      size: minor ? looks.minorSize : 1, pick: () => select(point.label, "tr.selected"),
    };
  }));
  const turned = (area) => ({ ...area, outlines: area.outlines.map((outline) => outline.map(([first, second]) => [second, first])) });
  return {
    areas: !plane ? [] : swapped ? looks.areas.map(turned) : looks.areas,
    lines: lines.filter((line) => line.points.some(drawable)).sort((a, b) => a.stable - b.stable),
    marks: marks.filter((mark) => drawable(mark.at)),
    wholeRanges: plane,
  };
}

// The states of a large system along their index.
function showAlongIndex({ axes, lines }) {
  const scene = (x, y) => ({ lines: lines.map((line) => ({ ...line, points: line.points.map((point) => [point[x.column], point[y.column]]) })) });
  new Plot(plots, axes.map((name, column) => ({ name, column })), 0, 1, scene).figure.id = "along-index";
}

function fillTable(id, titles, rows) {
  const table = document.getElementById(id);
  if (rows.length === 0) return void append(table, "caption", {}, "None.");
  const head = append(append(table, "thead"), "tr");
  for (const title of titles) append(head, "th", {}, title);
  const body = append(table, "tbody");
  for (const { label, cells, pick } of rows) {
    const row = append(body, "tr", { "data-label": label, tabindex: 0 });
    for (const cell of cells) append(row, "td", {}, cell);
    row.onclick = pick;
    row.onkeydown = (event) => { if (event.key === "Enter") pick(); };
  }
}

function showPoints() {
  fillTable("points", ["label", "kind", "curve", ...tabulated.map((quantity) => quantity.name), "error"], result.points.map((point, index) => ({
    label: point.label,
    cells: [point.label, looks.points[index].title + (point.multiplicity > 1 ? `, ×${point.multiplicity}` : ""), point.curve,
      ...tabulated.map((quantity) => digits(quantity.of(point), 10)), digits(point.error, 1)],
    pick: () => select(point.label, ".point.selected"),
  })));
}

function showOrbits() {
  document.getElementById("listed").hidden = !hasCycles;
  const complex = ({ re, im }) => digits(re, 4) + (im === 0 ? "" : ` ± ${digits(im, 4)}i`);
  const rows = (result.orbits ?? []).map((orbit, index) => ({
    label: `orbit ${index + 1}`,
    cells: [index + 1, orbit.curve, digits(varied[0].of(orbit), 10), digits(orbit.period, 10), stability(orbit.unstable),
      orbit.multipliers.filter(({ im }) => im >= 0).slice(0, 4).map(complex).join(", "), digits(orbit.error, 1)],
    pick: () => {
      select(`orbit ${index + 1}`, "tr.selected");
      showOrbit(orbitName(orbit.curve, varied[0].of(orbit), orbit.period, orbit.unstable), [orbit.t, ...Object.values(orbit.state)], orbit.unstable === 0);
    },
  }));
  fillTable("orbits", ["orbit", "branch", parameters[0], "period", "stability", "largest multipliers", "error"], rows);
}

document.getElementById("description").textContent = result.model.description ?? "";
for (const warning of result.warnings) append(document.getElementById("warnings"), "li", {}, warning);
for (const sentence of looks.sentences) append(document.getElementById("summary"), "li", {}, sentence);
showPoints();
showOrbits();
if (parameters.length > 0) new Plot(plots, quantities, 0, parameters.length, diagramScene);
if (looks.areas.length > 0 || looks.curves.some((curve) => !curve.isBranch)) new Plot(plots, quantities, 0, 1, diagramScene);
if (hasCycles) new Plot(plots, quantities, 0, quantities.indexOf(period), diagramScene);
if (looks.alongIndex) showAlongIndex(looks.alongIndex);
