"use strict";
// One axis of a plot, and the helpers that the whole page shares.

// Text from the model only ever enters the page through here, as a text node.
function append(parent, tag, attributes = {}, text = "") {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const node = inSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.textContent = text;
  return parent.appendChild(node);
}

function digits(value, count) {
  if (!Number.isFinite(value)) return "";
  const rounded = Number(value.toPrecision(count));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential() : String(rounded);
}

// It shows one of its `quantities`: each has a name, a symbol, and perhaps a range. Limits are kept in the transformed
// coordinate, which is the value itself or its logarithm.
class Axis {
  constructor(controls, title, quantities, choice, [from, to], changed) {
    Object.assign(this, { quantities, from, to });
    this.menu = append(append(controls, "label", {}, `${title} `), "select", { class: title });
    quantities.forEach((quantity, k) => append(this.menu, "option", { value: k }, quantity.name));
    this.menu.value = choice;
    const label = append(controls, "label");
    this.log = append(label, "input", { type: "checkbox" });
    label.append(" log");
    const suitScale = () => { this.log.checked = this.quantity.range?.scale === "log"; };
    suitScale();
    this.menu.onchange = () => { suitScale(); changed(); };
    this.log.onchange = changed;
  }
  get quantity() { return this.quantities[this.menu.value]; }
  transform(value) { return typeof value !== "number" ? NaN : this.log.checked ? Math.log10(value) : value; }
  restore(place) { return this.log.checked ? 10 ** place : place; }
  pixel(value) { return this.from + ((this.transform(value) - this.low) / (this.high - this.low)) * (this.to - this.from); }
  place(pixel) { return this.low + ((pixel - this.from) / (this.to - this.from)) * (this.high - this.low); }

  fit(values, wholeRange) {
    const range = wholeRange ? [this.quantity.range?.from, this.quantity.range?.to].map((end) => this.transform(end)) : [NaN];
    if (range.every(Number.isFinite)) return void ([this.low, this.high] = range);
    const places = values.map((value) => this.transform(value)).filter(Number.isFinite);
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
  name(svg, x, y, upright) {
    const [base, subscript] = this.quantity.symbol ?? [this.quantity.name, ""];
    const turn = !upright && base.length > 2 ? `rotate(-90 ${x} ${y})` : "translate(0)";
    const text = append(svg, "text", { x, y, class: "axis-name", "text-anchor": "middle", transform: turn }, base);
    append(text, "tspan", { dy: 4, "font-size": 12 }, subscript);
  }
}
