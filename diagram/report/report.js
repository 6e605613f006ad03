"use strict";
// Draws the result that is embedded in the page. Text from the model only ever enters the page as text nodes.

const embedded = (id) => JSON.parse(document.getElementById(id).textContent);
const result = embedded("result");
const kinds = embedded("kinds");
const onBranch = (curve) => kinds.curves[curve.kind].codimension === 0;
const symbols = new Map(embedded("symbols").map(([name, ...symbol]) => [name, symbol]));
const parameters = Object.keys(result.curves[0]?.parameters ?? {});
const variables = Object.keys(result.curves[0]?.state ?? {});
const hasPlane = result.curves.some((curve) => !onBranch(curve));
const page = { width: 640, height: 440, left: 78, right: 624, top: 12, bottom: 388 };

// What an axis can show. `of` gives a number for a special point and a list for a curve.
const quantities = [
  ...parameters.map((name, k) => ({ name, onBranches: k === 0, of: (item) => item.parameters[name] })),
  ...variables.map((name) => ({ name, onBranches: true, of: (item) => item.state[name] })),
  { name: "frequency", symbol: ["ω", ""], of: (item) => item.omega },
  { name: "l1", symbol: ["l", "1"], of: (item) => item.l1 },
];

function append(parent, tag, attributes = {}, text = "") {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const node = inSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function digits(value, count) {
  if (typeof value !== "number") return "";
  const rounded = Number(value.toPrecision(count));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential() : String(rounded);
}

function subtype(point) {
  if (point.kind !== "hopf" || typeof point.l1 !== "number") return point.type ?? "";
  if (point.l1 === 0) return "degenerate";
  return point.l1 < 0 ? "supercritical" : "subcritical";
}

function select(label, reveal) {
  for (const node of document.querySelectorAll("[data-label]")) node.classList.toggle("selected", node.dataset.label === label);
  document.querySelector(reveal)?.scrollIntoView({ block: "nearest" });
}

// Limits are kept in the transformed coordinate: the value itself, or its logarithm.
class Axis {
  constructor(controls, title, choice, from, to, changed) {
    Object.assign(this, { from, to });
    this.menu = append(append(controls, "label", {}, `${title} `), "select", { class: title });
    quantities.forEach((quantity, k) => append(this.menu, "option", { value: k }, quantity.name));
    this.menu.value = choice;
    const label = append(controls, "label");
    this.log = append(label, "input", { type: "checkbox" });
    label.append(" log");
    this.menu.onchange = this.log.onchange = changed;
  }
  get quantity() { return quantities[this.menu.value]; }
  transform(value) { return typeof value !== "number" ? NaN : this.log.checked ? Math.log10(value) : value; }
  restore(place) { return this.log.checked ? 10 ** place : place; }
  pixel(value) { return this.from + ((this.transform(value) - this.low) / (this.high - this.low)) * (this.to - this.from); }
  place(pixel) { return this.low + ((pixel - this.from) / (this.to - this.from)) * (this.high - this.low); }

  fit(items) {
    const places = items.flatMap((item) => this.quantity.of(item) ?? []).map((value) => this.transform(value)).filter(Number.isFinite);
    const low = places.reduce((a, b) => Math.min(a, b), places[0] ?? 0);
    const high = places.reduce((a, b) => Math.max(a, b), places[0] ?? 1);
    const margin = high - low > 1e-9 * Math.abs(high) ? 0.04 * (high - low) : Math.abs(high) / 10 || 1;
    [this.low, this.high] = [low - margin, high + margin];
  }
  zoom(pixelA, pixelB) {
    const [low, high] = [this.place(pixelA), this.place(pixelB)].sort((a, b) => a - b);
    if (high - low > 1e-12 * Math.abs(high)) [this.low, this.high] = [low, high];
  }
  ticks() {
    const decades = this.log.checked && this.high - this.low > 1.5;
    const [low, high] = decades ? [this.low, this.high] : [this.restore(this.low), this.restore(this.high)];
    const power = 10 ** Math.floor(Math.log10((high - low) / 6));
    const step = Math.max([1, 2, 5, 10].find((factor) => (high - low) / (factor * power) <= 6) * power, decades ? 1 : 0);
    const first = Math.ceil(low / step);
    const places = Array.from({ length: 8 }, (_, k) => (first + k) * step).filter((place) => place <= high);
    return decades ? places.map((place) => 10 ** place) : places;
  }
  name(svg, x, y) {
    const [base, subscript] = this.quantity.symbol ?? symbols.get(this.quantity.name);
    const turn = x < page.left && base.length > 2 ? `rotate(-90 ${x} ${y})` : "translate(0)";
    const text = append(svg, "text", { x, y, class: "axis-name", "text-anchor": "middle", transform: turn }, base);
    append(text, "tspan", { dy: 4, "font-size": 12 }, subscript);
  }
}

class Plot {
  constructor(x, y) {
    const figure = append(document.getElementById("plots"), "figure");
    const reset = () => this.reset();
    this.x = new Axis(figure, "x", x, page.left, page.right, reset);
    this.y = new Axis(figure, "y", y, page.bottom, page.top, reset);
    append(figure, "button", {}, "Zoom out").onclick = reset;
    this.svg = append(figure, "svg", { viewBox: `0 0 ${page.width} ${page.height}`, role: "img" });
    this.caption = append(figure, "figcaption");
    this.readout = append(figure, "output");
    this.svg.ondblclick = reset;
    this.svg.onpointerdown = (event) => { this.anchor = this.pointer(event); };
    this.svg.onpointermove = (event) => this.move(this.pointer(event));
    this.svg.onpointerup = (event) => this.release(this.pointer(event));
    this.svg.onpointerleave = (event) => this.release(this.pointer(event));
    this.svg.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    reset();
  }

  reset() {
    const branches = Boolean(this.x.quantity.onBranches && this.y.quantity.onBranches);
    this.curves = result.curves.filter((curve) => onBranch(curve) === branches && this.x.quantity.of(curve) && this.y.quantity.of(curve));
    this.points = result.points.filter((point) => !branches || kinds.points[point.kind].codimension === 1);
    this.showLegend(branches);
    for (const axis of [this.x, this.y]) axis.fit([...this.curves, ...this.points]);
    this.draw();
  }

  showLegend(branches) {
    this.caption.replaceChildren();
    for (const kind of branches ? [] : new Set(this.curves.map((curve) => curve.kind))) {
      const { title, colour, dashes } = kinds.curves[kind];
      append(append(this.caption, "svg", { width: 32, height: 10 }), "path", { class: "curve calm", d: "M0 5H30", stroke: colour, "stroke-dasharray": dashes });
      this.caption.append(` ${title}. `);
    }
    this.caption.append(branches ? "Solid: stable. Dashed: unstable." : "Bold: stability boundary.",
      " Hopf points are black if supercritical, white if subcritical.");
  }

  pointer(event) {
    return new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM().inverse());
  }

  pixels(curve) {
    const ys = this.y.quantity.of(curve);
    return this.x.quantity.of(curve).map((x, k) => [this.x.pixel(x), this.y.pixel(ys[k])]);
  }

  draw() {
    this.svg.replaceChildren();
    for (const tick of this.x.ticks()) {
      const x = this.x.pixel(tick);
      append(this.svg, "path", { class: "grid", d: `M${x} ${page.top}V${page.bottom}` });
      append(this.svg, "text", { class: "x-tick", x, y: page.bottom + 18, "text-anchor": "middle" }, digits(tick, 13));
    }
    for (const tick of this.y.ticks()) {
      const y = this.y.pixel(tick);
      append(this.svg, "path", { class: "grid", d: `M${page.left} ${y}H${page.right}` });
      append(this.svg, "text", { x: page.left - 6, y: y + 4, "text-anchor": "end" }, digits(tick, 13));
    }
    this.x.name(this.svg, (page.left + page.right) / 2, page.height - 10);
    this.y.name(this.svg, 15, (page.top + page.bottom) / 2);
    const frame = { x: page.left, y: page.top, width: page.right - page.left, height: page.bottom - page.top };
    append(this.svg, "rect", { class: "frame", ...frame });
    const inside = append(this.svg, "svg", { ...frame, viewBox: Object.values(frame).join(" ") });
    for (const curve of this.curves) this.drawCurve(inside, curve);
    this.drawPoints(inside);
    this.band = append(inside, "rect", { class: "band" });
    this.cursor = append(inside, "circle", { class: "cursor" });
  }

  drawCurve(parent, curve) {
    const pixels = this.pixels(curve);
    const paths = { calm: "", other: "" };
    let previous = "";
    for (let k = 1; k < pixels.length; ++k) {
      const drawable = [...pixels[k - 1], ...pixels[k]].every(Number.isFinite);
      const style = curve.unstable[k - 1] === 0 && curve.unstable[k] === 0 ? "calm" : "other";
      if (drawable) paths[style] += `${style === previous ? "" : `M${pixels[k - 1]}`}L${pixels[k]}`;
      previous = drawable ? style : "";
    }
    const { colour, dashes } = kinds.curves[curve.kind];
    for (const style of ["other", "calm"])
      append(parent, "path", { class: `curve ${curve.kind} ${style}`, d: paths[style], stroke: colour, "stroke-dasharray": dashes });
  }

  drawPoints(parent) {
    const chosen = document.querySelector("tr.selected")?.dataset.label;
    const labelled = [];
    for (const point of this.points) {
      const [cx, cy] = [this.x, this.y].map((axis) => axis.pixel(axis.quantity.of(point)));
      if (!Number.isFinite(cx + cy)) continue;
      const style = `point ${subtype(point)} ${point.label === chosen ? "selected" : ""}`;
      const { path, stroke, fill } = kinds.points[point.kind];
      const mark = append(parent, "path", {
        class: style, d: path, fill, "stroke-width": stroke, transform: `translate(${cx} ${cy}) scale(1.2)`, "data-label": point.label,
      });
      append(mark, "title", {}, `${point.label}: ${kinds.points[point.kind].title} ${subtype(point)}`);
      mark.onclick = () => select(point.label, "tr.selected");
      // The first corner that is free and inside the frame. With none, zooming in brings the label back.
      const width = 8 * point.label.length;
      const free = ([x, y]) => x + width < page.right && y > page.top + 14 &&
        labelled.every(([left, base, other]) => x > left + other || left > x + width || Math.abs(y - base) > 13);
      const corner = [[cx + 7, cy - 7], [cx - 7 - width, cy - 7], [cx + 7, cy + 17], [cx - 7 - width, cy + 17]].find(free);
      if (!corner) continue;
      labelled.push([...corner, width]);
      append(parent, "text", { x: corner[0], y: corner[1] }, point.label);
    }
  }

  move(at) {
    if (this.anchor) {
      const [x, y] = [Math.min(at.x, this.anchor.x), Math.min(at.y, this.anchor.y)];
      const box = { x, y, width: Math.abs(at.x - this.anchor.x), height: Math.abs(at.y - this.anchor.y) };
      for (const [key, value] of Object.entries(box)) this.band.setAttribute(key, value);
    }
    let nearest = { distance: 14 };
    for (const curve of this.curves)
      this.pixels(curve).forEach(([cx, cy], k) => {
        const distance = Math.hypot(cx - at.x, cy - at.y);
        if (distance < nearest.distance) nearest = { distance, curve, k, cx, cy };
      });
    const { curve, k, cx = 0, cy = 0 } = nearest;
    for (const [key, value] of Object.entries({ cx, cy, r: curve ? 4 : 0 })) this.cursor.setAttribute(key, value);
    if (!curve) {
      this.readout.textContent = [[this.x, at.x], [this.y, at.y]]
        .map(([axis, pixel]) => `${axis.quantity.name} = ${digits(axis.restore(axis.place(pixel)), 5)}`).join(", ");
      return;
    }
    const shown = new Set([this.x.quantity, this.y.quantity, ...quantities.slice(0, 6), ...quantities.slice(-2)]);
    const values = [...shown].filter((q) => typeof q.of(curve)?.[k] === "number").map((q) => `${q.name} = ${digits(q.of(curve)[k], 7)}`);
    this.readout.textContent = `${curve.label}: ${values.join(", ")}; unstable roots: ${curve.unstable[k] ?? "many"}`;
  }

  release(at) {
    const anchor = this.anchor;
    this.anchor = null;
    this.band.setAttribute("width", 0);
    if (!anchor || Math.abs(at.x - anchor.x) < 6 || Math.abs(at.y - anchor.y) < 6) return;
    this.x.zoom(anchor.x, at.x);
    this.y.zoom(anchor.y, at.y);
    this.draw();
  }

  wheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const at = this.pointer(event);
    const factor = event.deltaY < 0 ? 0.8 : 1.25;
    for (const [axis, pixel] of [[this.x, at.x], [this.y, at.y]])
      axis.zoom(pixel + factor * (axis.from - pixel), pixel + factor * (axis.to - pixel));
    this.draw();
  }
}

function showModel() {
  const model = result.model;
  document.getElementById("description").textContent = model.description ?? "";
  const pairs = (object) => Object.entries(object ?? {}).map(([name, value]) => `${name} = ${value}`);
  const parts = [(model.equations ?? []).join("\n"), pairs(model.define).join("\n"), pairs(model.parameters).join(",  ")];
  document.getElementById("equations").textContent = parts.filter(Boolean).join("\n\n");
  for (const warning of result.warnings) append(document.getElementById("warnings"), "li", {}, warning);
}

function showPoints() {
  const table = document.getElementById("points");
  if (result.points.length === 0) return append(table, "caption", {}, "None.");
  const columns = [...quantities.slice(0, -2).slice(0, 10), ...quantities.slice(-2)];
  const head = append(append(table, "thead"), "tr");
  for (const title of ["label", "kind", "curve", ...columns.map((q) => q.name), "error"]) append(head, "th", {}, title);
  const body = append(table, "tbody");
  for (const point of result.points) {
    const row = append(body, "tr", { "data-label": point.label, tabindex: 0 });
    const kind = [kinds.points[point.kind].title, subtype(point), point.multiplicity > 1 ? `×${point.multiplicity}` : ""];
    const cells = [point.label, kind.filter(Boolean).join(", "), point.curve, ...columns.map((q) => digits(q.of(point), 10)), digits(point.error, 1)];
    for (const cell of cells) append(row, "td", {}, cell);
    row.onclick = () => select(point.label, ".point.selected");
    row.onkeydown = (event) => { if (event.key === "Enter") row.click(); };
  }
}

showModel();
showPoints();
if (parameters.length > 0) new Plot(0, parameters.length);
if (hasPlane) new Plot(0, 1);
