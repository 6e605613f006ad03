// A plot that can be zoomed. It knows nothing of bifurcations: `scene(x, y)` gives the areas, lines and marks for the
// quantities on its axes. A line may have `describe(k)` and `pick(k)` for its point k, and a mark `pick()`.

const page = { width: 640, height: 440, left: 78, right: 624, top: 12, bottom: 388 };
const strokeOf = (line) => ({
  stroke: line.colour, "stroke-width": line.width, "stroke-dasharray": line.dashes ?? "", "stroke-opacity": line.opacity ?? 1,
});
const shapeOf = (mark) => ({ d: mark.path, fill: mark.fill, "stroke-width": mark.stroke });
const fillOf = (area) => ({ fill: area.colour, "fill-opacity": area.opacity });

class Plot {
  constructor(parent, quantities, x, y, scene) {
    this.scene = scene;
    this.figure = append(parent, "figure");
    const reset = () => this.reset();
    this.x = new Axis(this.figure, "x", quantities, x, [page.left, page.right], reset);
    this.y = new Axis(this.figure, "y", quantities, y, [page.bottom, page.top], reset);
    append(this.figure, "button", {}, "Zoom out").onclick = reset;
    this.svg = append(this.figure, "svg", { viewBox: `0 0 ${page.width} ${page.height}`, role: "img" });
    this.legend = append(this.figure, "figcaption");
    this.readout = append(this.figure, "output");
    this.svg.ondblclick = reset;
    this.svg.onpointerdown = (event) => { this.anchor = this.pointer(event); };
    this.svg.onpointermove = (event) => this.move(this.pointer(event));
    this.svg.onpointerup = (event) => this.release(this.pointer(event));
    this.svg.onpointerleave = (event) => this.release(this.pointer(event));
    this.svg.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    reset();
  }

  reset() {
    Object.assign(this, { areas: [], lines: [], marks: [], wholeRanges: false }, this.scene(this.x.quantity, this.y.quantity));
    const points = [...this.lines.flatMap((line) => (line.setsLimits === false ? [] : line.points)), ...this.marks.map((mark) => mark.at)];
    [this.x, this.y].forEach((axis, k) => axis.fit(points.map((point) => point[k]), this.wholeRanges));
    this.showLegend();
    this.draw();
  }

  showLegend() {
    this.legend.replaceChildren();
    const listed = new Set([""]);
    const add = (text, attributes) => {
      if (listed.has(text)) return;
      listed.add(text);
      const entry = append(this.legend, "span");
      append(append(entry, "svg", { width: 30, height: 16, viewBox: "-15 -8 30 16" }), "path", attributes);
      entry.append(text);
    };
    for (const area of this.areas) add(area.legend, { d: "M-10 -6h20v12h-20Z", ...fillOf(area), stroke: "#888" });
    for (const line of this.lines) add(line.legend, { d: "M-15 0H15", ...strokeOf(line) });
    if (this.lines.some((line) => line.side)) add("stable side", { d: "M-12 -3h24m-3 0v7m-9 -7v7m-9 -7v7", class: "frame" });
    for (const mark of this.marks) add(mark.legend, { ...shapeOf(mark), stroke: "#1a1a1a" });
  }

  pointer(event) {
    return new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM().inverse());
  }

  pixel([x, y]) { return [this.x.pixel(x), this.y.pixel(y)]; }

  draw() {
    this.svg.replaceChildren();
    const frame = { x: page.left, y: page.top, width: page.right - page.left, height: page.bottom - page.top };
    const inside = append(this.svg, "svg", { ...frame, viewBox: Object.values(frame).join(" ") });
    for (const area of this.areas) this.drawArea(inside, area);
    for (const tick of this.x.ticks()) {
      const x = this.x.pixel(tick);
      append(inside, "path", { class: "grid", d: `M${x} ${page.top}V${page.bottom}` });
      append(this.svg, "text", { class: "x-tick", x, y: page.bottom + 18, "text-anchor": "middle" }, digits(tick, 13));
    }
    for (const tick of this.y.ticks()) {
      const y = this.y.pixel(tick);
      append(inside, "path", { class: "grid", d: `M${page.left} ${y}H${page.right}` });
      append(this.svg, "text", { x: page.left - 6, y: y + 4, "text-anchor": "end" }, digits(tick, 13));
    }
    this.x.name(this.svg, (page.left + page.right) / 2, page.height - 10, true);
    this.y.name(this.svg, 15, (page.top + page.bottom) / 2, false);
    append(this.svg, "rect", { class: "frame", ...frame });
    for (const line of this.lines) this.drawLine(inside, line);
    this.drawMarks(inside);
    this.band = append(inside, "rect", { class: "band" });
    this.cursor = append(inside, "circle", { class: "cursor" });
  }

  drawArea(parent, area) {
    // What a logarithmic axis cannot show lies far beyond its low end.
    const far = 1e6;
    const shown = (place, beyond) => (Number.isNaN(place) ? beyond : Math.max(-far, Math.min(far, place)));
    const outline = (points) => `M${points.map((point) => this.pixel(point)).map(([x, y]) => [shown(x, -far), shown(y, far)]).join("L")}Z`;
    append(parent, "path", { class: "area", d: area.outlines.map(outline).join(""), ...fillOf(area) });
  }

  drawLine(parent, line) {
    const hatchSpacing = 9;
    const pixels = line.points.map((point) => this.pixel(point));
    let [path, hatches, joined, untilHatch] = ["", "", false, hatchSpacing / 2];
    for (let k = 1; k < pixels.length; ++k) {
      const [[x, y], [toX, toY]] = [pixels[k - 1], pixels[k]];
      const length = Math.hypot(toX - x, toY - y);
      if (Number.isFinite(length)) path += `${joined ? "" : `M${x} ${y}`}L${toX} ${toY}`;
      joined = Number.isFinite(length);
      if (!line.side || !(length > 0 && length < 20 * page.width)) continue;
      const [alongX, alongY] = [(toX - x) / length, (toY - y) / length];
      for (; untilHatch < length; untilHatch += hatchSpacing)
        hatches += `M${x + untilHatch * alongX} ${y + untilHatch * alongY}l${7 * line.side * alongY} ${-7 * line.side * alongX}`;
      untilHatch -= length;
    }
    if (hatches) append(parent, "path", { class: "hatches", d: hatches, stroke: line.colour, "stroke-width": 0.9 });
    append(parent, "path", { class: "curve", d: path, ...strokeOf(line) });
  }

  drawMarks(parent) {
    const chosen = document.querySelector("tr.selected")?.dataset.label;
    const labelled = [];
    for (const mark of this.marks) {
      const [cx, cy] = this.pixel(mark.at);
      if (!Number.isFinite(cx + cy)) continue;
      const node = append(parent, "path", {
        class: mark.label === chosen ? "point selected" : "point", ...shapeOf(mark),
        transform: `translate(${cx} ${cy}) scale(${1.2 * mark.size})`, "data-label": mark.label,
      });
      append(node, "title", {}, `${mark.label}: ${mark.title}`);
      node.onclick = mark.pick;
      // The first corner that is free and inside the frame. With none, zooming in brings the label back.
      const width = 8 * mark.label.length;
      const free = ([x, y]) => x > page.left && x + width < page.right && y > page.top + 14 && y < page.bottom &&
        labelled.every(([left, base, other]) => x > left + other || left > x + width || Math.abs(y - base) > 13);
      const corner = [[cx + 7, cy - 7], [cx - 7 - width, cy - 7], [cx + 7, cy + 17], [cx - 7 - width, cy + 17]].find(free);
      if (!mark.labelled || !corner) continue;
      labelled.push([...corner, width]);
      append(parent, "text", { x: corner[0], y: corner[1] }, mark.label);
    }
  }

  // The line that passes closest, with its point that is nearest there.
  nearest(at) {
    let best = { distance: 14 };
    for (const line of this.lines) {
      const pixels = line.points.map((point) => this.pixel(point));
      for (let k = 1; k < pixels.length; ++k) {
        const [[x, y], [toX, toY]] = [pixels[k - 1], pixels[k]];
        const [dx, dy] = [toX - x, toY - y];
        const share = Math.max(0, Math.min(1, ((at.x - x) * dx + (at.y - y) * dy) / (dx * dx + dy * dy) || 0));
        const distance = Math.hypot(x + share * dx - at.x, y + share * dy - at.y);
        if (distance < best.distance) best = { distance, line, k: k - 1 + Math.round(share) };
      }
    }
    return best;
  }

  move(at) {
    if (this.anchor) {
      const [x, y] = [Math.min(at.x, this.anchor.x), Math.min(at.y, this.anchor.y)];
      const box = { x, y, width: Math.abs(at.x - this.anchor.x), height: Math.abs(at.y - this.anchor.y) };
      for (const [key, value] of Object.entries(box)) this.band.setAttribute(key, value);
    }
    const { line, k } = this.nearest(at);
    const [cx, cy] = line ? this.pixel(line.points[k]) : [at.x, at.y];
    for (const [key, value] of Object.entries({ cx, cy, r: line ? 4 : 0 })) this.cursor.setAttribute(key, value);
    this.readout.textContent = line?.describe?.(k) ?? [[this.x, cx], [this.y, cy]]
      .map(([axis, pixel]) => `${axis.quantity.name} = ${digits(axis.restore(axis.place(pixel)), 5)}`).join(", ");
  }

  release(at) {
    const anchor = this.anchor;
    this.anchor = null;
    this.band.setAttribute("width", 0);
    if (!anchor) return;
    if (Math.abs(at.x - anchor.x) < 6 || Math.abs(at.y - anchor.y) < 6) {
      const { line, k } = this.nearest(at);
      return void line?.pick?.(k);
    }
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
