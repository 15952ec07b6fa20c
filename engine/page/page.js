// Zoom, and the value under the cursor. The data is read back from the paths of the plots.
"use strict";

const FARTHEST = 1e5; // points beyond this many pixels were moved in
const ZERO = 1e-10; // pixels; a path holds nothing finer
const DEEPEST_ZOOM = 1000;
const TICK_SPACING = { x: 62, y: 26 };

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const exponentOf = (value) => Math.floor(Math.log10(value) + 1e-9);
const numbers = (text) => (text ? text.trim().split(" ").map(Number) : []);

function addShape(parent, tag, attributes) {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  return parent.appendChild(shape);
}

function addElement(parent, tag, className, text = "") {
  return parent.appendChild(
    Object.assign(document.createElement(tag), { className, textContent: text }),
  );
}

// The ticks follow the same rules as those that the page was written with.
function roundStep(least, scale) {
  if (scale === "degrees" && least > 10 && least <= 360) {
    return [15, 30, 45, 90, 180, 360].find((step) => step >= least);
  }
  if (scale === "whole" && least < 1) return 1;
  const decade = 10 ** exponentOf(least);
  return decade * [1, 2, 5, 10].find((factor) => factor * decade >= least * (1 - 1e-9));
}

function numberText(value, step, largest) {
  if (value === 0) return "0";
  const exponent = largest < 1e6 && largest >= 1e-4 ? 0 : exponentOf(largest);
  const digits = (value / 10 ** exponent).toFixed(clamp(exponent - exponentOf(step), 0, 15));
  return (exponent === 0 ? digits : `${digits}e${exponent}`).replaceAll("-", "−");
}

function logTicks(low, high, most) {
  const decades = Math.log10(high) - Math.log10(low);
  const stride = Math.ceil(decades / most);
  const ticks = [];
  for (let exponent = exponentOf(low); exponent <= exponentOf(high); ++exponent) {
    for (let digit = 1; digit <= (stride === 1 ? 9 : 1); ++digit) {
      const value = digit * 10 ** exponent;
      if (value < low * (1 - 1e-9) || value > high * (1 + 1e-9)) continue;
      const isNamed =
        digit === 1 ? exponent % stride === 0 : [2, 5].includes(digit) && 3 * decades <= most;
      ticks.push({ value, label: isNamed ? numberText(value, 10 ** exponent, value) : "" });
    }
  }
  return ticks;
}

// An axis. A "home" is a pixel of the plot as it was written, and a "spot" one of the present view.
class Ruler {
  constructor(description, pointsUp) {
    const [scale, ...rest] = description.split(" ");
    const [low, high, length] = rest.map(Number);
    Object.assign(this, { scale, length });
    this.ends = (pointsUp ? [high, low] : [low, high]).map((end) => this.forward(end));
    this.reset();
  }
  forward(value) {
    return this.scale === "log" ? Math.log10(value) : value;
  }
  reset() {
    this.offset = 0;
    this.zoom = 1;
  }
  zoomTo(one, other) {
    this.offset = this.home(Math.min(one, other));
    this.zoom = Math.min((this.zoom * this.length) / Math.abs(other - one), DEEPEST_ZOOM);
  }
  spot(home) {
    return (home - this.offset) * this.zoom;
  }
  home(spot) {
    return this.offset + spot / this.zoom;
  }
  value(home) {
    const value = this.ends[0] + (home / this.length) * (this.ends[1] - this.ends[0]);
    return this.scale === "log" ? 10 ** value : value;
  }
  spotOf(value) {
    const part = (this.forward(value) - this.ends[0]) / (this.ends[1] - this.ends[0]);
    return this.spot(part * this.length);
  }
  // With four digits, or more where the view tells more apart.
  text(home) {
    if (Math.abs(home) >= FARTHEST - 1) return "off the scale";
    const value = this.value(home);
    const pixel = Math.abs(this.value(home + 1) - value);
    const size = Math.abs(value);
    if (size < ZERO * pixel) return "0";
    return numberText(value, Math.min(pixel / this.zoom / 2, size / 1000), size);
  }
  ticks(spacing) {
    const ends = [0, this.length].map((spot) => this.value(this.home(spot)));
    const [low, high] = [Math.min(...ends), Math.max(...ends)];
    const most = Math.max(this.length / spacing, 2);
    if (this.scale === "log" && high >= 10 * low) return logTicks(low, high, most);
    const step = roundStep((high - low) / most, this.scale);
    const first = Math.ceil(low / step - 1e-6);
    const last = Math.floor(high / step + 1e-6);
    const largest = Math.max(Math.abs(first), Math.abs(last)) * step;
    return Array.from({ length: last - first + 1 }, (_, k) => {
      const value = (first + k) * step;
      return { value, label: numberText(value, step, largest) };
    });
  }
}

// A path is written as "Mx yldx dy dx dy ...", once for each unbroken part.
class Curve {
  constructor(path) {
    this.path = path;
    this.parts = path.getAttribute("d").split("M").slice(1).map((part) => {
      const [start, steps] = part.split("l").map(numbers);
      const points = [start];
      for (let k = 0; k < steps.length; k += 2) {
        points.push([points.at(-1)[0] + steps[k], points.at(-1)[1] + steps[k + 1]]);
      }
      return points;
    });
    this.isDots = path.hasAttribute("stroke-linecap");
    this.name = [path.dataset.case, path.dataset.name].filter(Boolean).join(": ");
  }
  get isShown() {
    return this.path.matches(".series:not(.off)");
  }
  redraw(x, y) {
    const text = (point) => `${x.spot(point[0]).toFixed(2)} ${y.spot(point[1]).toFixed(2)}`;
    const parts = this.parts.map((part) => `M${part.map(text).join(" ")}`);
    this.path.setAttribute("d", parts.join(""));
  }
  // Where the line crosses that abscissa.
  crossing(at) {
    for (const part of this.parts) {
      const k = part.findIndex((point) => point[0] > at);
      if (k < 1) continue;
      const [before, after] = [part[k - 1], part[k]];
      return [at, before[1] + ((after[1] - before[1]) * (at - before[0])) / (after[0] - before[0])];
    }
    return null;
  }
  nearest(distanceTo) {
    let best = { distance: Infinity };
    this.parts.flat().forEach((point, index) => {
      const distance = distanceTo(point);
      if (distance < best.distance) best = { curve: this, point, index, distance };
    });
    return best;
  }
}

class Panel {
  constructor(group, x) {
    Object.assign(this, { group, x, y: new Ruler(group.dataset.y, true) });
    this.curves = [...group.querySelectorAll(".series, .guide")].map((path) => new Curve(path));
    this.map = group.querySelector(".map");
    this.cursor = addShape(group, "g", { class: "cursor" });
  }
  spotOf(event) {
    const point = new DOMPoint(event.clientX, event.clientY);
    const { x, y } = point.matrixTransform(this.group.getScreenCTM().inverse());
    return [clamp(x, 0, this.x.length), clamp(y, 0, this.y.length)];
  }
  redraw(namesX) {
    const { x, y } = this;
    for (const curve of this.curves) curve.redraw(x, y);
    this.map?.setAttribute("transform", `matrix(${x.zoom} 0 0 ${y.zoom} ${x.spot(0)} ${y.spot(0)})`);
    const ticks = this.group.querySelector(".ticks");
    for (const label of ticks.querySelectorAll("text")) label.remove();
    const write = (label, attributes) => (addShape(ticks, "text", attributes).textContent = label);
    let [grid, marks] = ["", ""];
    for (const { value, label } of x.ticks(TICK_SPACING.x)) {
      const at = x.spotOf(value);
      grid += `M${at} 0V${y.length}`;
      marks += `M${at} ${y.length}v${label ? 4 : 2}`;
      if (namesX && label) write(label, { x: at, y: y.length + 17, "text-anchor": "middle" });
    }
    for (const { value, label } of y.ticks(TICK_SPACING.y)) {
      const at = y.spotOf(value);
      grid += `M0 ${at}H${x.length}`;
      marks += `M0 ${at}h-${label ? 4 : 2}`;
      if (label) write(label, { x: -7, y: at + 4, "text-anchor": "end" });
    }
    ticks.children[0].setAttribute("d", grid);
    ticks.children[1].setAttribute("d", marks);
  }
  // Rings a point of a curve, and gives the line of the readout for it.
  pick(curve, point) {
    const [cx, cy] = [this.x.spot(point[0]), this.y.spot(point[1])];
    const colour = curve.path.getAttribute("stroke");
    if (cy >= 0 && cy <= this.y.length) {
      addShape(this.cursor, "circle", { cx, cy, r: 3.5, fill: "#fff", stroke: colour });
    }
    return { text: `${curve.name} = ${this.y.text(point[1])}`, colour };
  }
  readAcross(spot) {
    addShape(this.cursor, "path", { d: `M${spot} 0V${this.y.length}`, stroke: "#999" });
    return this.curves.filter((curve) => curve.isShown).flatMap((curve) => {
      if (!curve.isDots) {
        const point = curve.crossing(this.x.home(spot));
        return point ? [this.pick(curve, point)] : [];
      }
      const { point, distance } = curve.nearest(([at]) => Math.abs(this.x.spot(at) - spot));
      return distance < 5 ? [this.pick(curve, point)] : [];
    });
  }
  readBar(bars, spot, label) {
    const at = this.x.home(spot);
    const corners = bars.parts[0];
    const k = corners.findIndex((corner, index) => index % 4 === 2 && corner[0] > at);
    if (k < 0 || corners[k - 1][0] > at) return [];
    const [from, to] = [k - 1, k].map((index) => this.x.text(corners[index][0]));
    const count = Math.round(this.y.value(corners[k][1]));
    return [{ text: `${label} from ${from} to ${to}` }, { text: `${bars.name} = ${count}` }];
  }
  readNearest([across, down], label) {
    const distanceTo = ([x, y]) => Math.hypot(this.x.spot(x) - across, this.y.spot(y) - down);
    const [best] = this.curves
      .filter((curve) => curve.isShown)
      .map((curve) => curve.nearest(distanceTo))
      .sort((a, b) => a.distance - b.distance);
    if (!best?.point) return [];
    const { curve, point, index } = best;
    const lines = [{ text: `${label} = ${this.x.text(point[0])}` }, this.pick(curve, point)];
    const frequency = numbers(curve.path.dataset.frequencies)[index];
    return frequency === undefined ? lines : [...lines, { text: `frequency = ${frequency}` }];
  }
  readCell([across, down], label) {
    this.cells ??= ["xs", "ys", "values"].map((key) => numbers(this.map.dataset[key]));
    const [xs, ys, values] = this.cells;
    const nearest = (centres, ruler, spot) => {
      const distances = centres.map((centre) => Math.abs(ruler.spotOf(centre) - spot));
      return distances.indexOf(Math.min(...distances));
    };
    const [column, row] = [nearest(xs, this.x, across), nearest(ys, this.y, down)];
    const value = values[row * xs.length + column];
    return [
      { text: `${label} = ${xs[column]}` },
      { text: `${this.group.dataset.label} = ${ys[row]}` },
      { text: `${this.map.dataset.name} = ${Number.isNaN(value) ? "missing" : value}` },
    ];
  }
}

class Plot {
  constructor(svg) {
    this.svg = svg;
    this.x = new Ruler(svg.dataset.x, false);
    this.panels = [...svg.querySelectorAll(".panel")].map((group) => new Panel(group, this.x));
    this.readout = Object.assign(addElement(svg.parentNode, "div", "readout"), { hidden: true });
    this.button = addElement(svg.parentNode, "button", "reset", "Reset zoom");
    this.button.hidden = true;
    this.button.addEventListener("click", () => this.reset());
    svg.addEventListener("dblclick", () => this.reset());
    for (const panel of this.panels) this.listen(panel);
    for (const key of svg.querySelectorAll(".key")) {
      key.addEventListener("click", () => this.toggle(key));
    }
  }
  listen(panel) {
    const frame = panel.group.querySelector(".frame");
    let start = null;
    frame.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      start = panel.spotOf(event);
      frame.setPointerCapture(event.pointerId);
    });
    frame.addEventListener("pointermove", (event) => {
      this.clear();
      if (!start) return this.read(panel, event);
      const [[left, right], [top, bottom]] = this.selection(panel, start, panel.spotOf(event));
      const d = `M${left} ${top}H${right}V${bottom}H${left}z`;
      addShape(panel.cursor, "path", { d, fill: "#0b5fa5", opacity: 0.15 });
    });
    frame.addEventListener("pointerup", (event) => {
      if (!start) return;
      const [across, down] = this.selection(panel, start, panel.spotOf(event));
      start = null;
      this.x.zoomTo(...across);
      panel.y.zoomTo(...down);
      this.redraw();
    });
    frame.addEventListener("pointercancel", () => (start = null));
    frame.addEventListener("pointerleave", () => this.clear());
  }
  // A drag that is nearly level, or nearly upright, leaves the other axis whole.
  selection(panel, from, to) {
    return [this.x, panel.y].map((ruler, k) =>
      Math.abs(to[k] - from[k]) < 8 ? [0, ruler.length] : [from[k], to[k]],
    );
  }
  get rulers() {
    return [this.x, ...this.panels.map((panel) => panel.y)];
  }
  reset() {
    for (const ruler of this.rulers) ruler.reset();
    this.redraw();
  }
  redraw() {
    this.clear();
    for (const panel of this.panels) panel.redraw(panel === this.panels.at(-1));
    this.button.hidden = this.rulers.every((ruler) => ruler.zoom === 1);
  }
  toggle(key) {
    key.classList.toggle("off");
    const hidden = [...this.svg.querySelectorAll(".key.off")].map((each) => each.dataset);
    for (const path of this.svg.querySelectorAll(".series")) {
      const names = (each) => Object.keys(each).every((kind) => each[kind] === path.dataset[kind]);
      path.classList.toggle("off", hidden.some(names));
    }
  }
  clear() {
    for (const panel of this.panels) panel.cursor.replaceChildren();
    this.readout.hidden = true;
  }
  linesAt(panel, spot) {
    const { label, shape } = this.svg.dataset;
    if (panel.map) return panel.readCell(spot, label);
    const bars = panel.curves.find((curve) => curve.path.matches(".bars"));
    if (bars) return panel.readBar(bars, spot[0], label);
    if (shape !== "strip") return panel.readNearest(spot, label);
    const place = { text: `${label} = ${this.x.text(this.x.home(spot[0]))}` };
    return [place, ...this.panels.flatMap((each) => each.readAcross(spot[0]))];
  }
  read(panel, event) {
    const lines = this.linesAt(panel, panel.spotOf(event));
    const { readout } = this;
    readout.replaceChildren();
    for (const { text, colour = "" } of lines) addElement(readout, "div", "", text).style.color = colour;
    readout.hidden = lines.length === 0;
    const fitsRight = event.clientX + readout.offsetWidth + 32 < innerWidth;
    readout.style.left = `${event.clientX + (fitsRight ? 16 : -16 - readout.offsetWidth)}px`;
    readout.style.top = `${Math.min(event.clientY + 16, innerHeight - readout.offsetHeight)}px`;
  }
}

// A suite has hundreds of plots, so each is read only when the pointer first comes to it.
for (const svg of document.querySelectorAll("svg.plot")) {
  svg.addEventListener("pointerover", () => new Plot(svg), { once: true });
}

function openChapter(hash) {
  document.getElementById(hash.slice(1))?.setAttribute("open", "");
}
for (const link of document.querySelectorAll("a")) {
  link.addEventListener("click", () => openChapter(link.hash ?? ""));
}
if (location.hash) openChapter(location.hash);
