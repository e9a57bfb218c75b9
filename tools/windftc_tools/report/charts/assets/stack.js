// Lanes and panels on one axis, with the controls that move it and the cursor that reads it.

const AROUND_INSTANT = 2; // s to each side, or as much of that as the page keeps whole
const AROUND_SPAN = 0.25; // of its length
const LEAST_AROUND = 8; // steps
const REST = 250; // ms without a move, after which the panels off the screen are drawn too
const FIRST_FREQUENCIES = 2; // Hz: past 6P and the drivetrain's mode of a large turbine

class Stack {
  constructor(node, layout, bytes) {
    const { shading, marks, colours } = layout;
    Object.assign(this, { node, shading, marks, colours, isSpectral: layout.is_spectral });
    this.sources = layout.sources.map((source) => new Source(source, bytes));
    this.levels = new Map(Object.entries(layout.levels));
    this.residuals = new Set(layout.residuals);
    this.axis = new Axis(this.sources, this.isSpectral, layout.clock);
    this.pins = []; // the times that the last jump was about
    // A finger must be able to scroll the page.
    this.drag = matchMedia("(pointer: coarse)").matches ? "none" : "zoom";
    if (this.isSpectral) {
      this.axis.show(0, Math.max(FIRST_FREQUENCIES, ...marks.map((mark) => 1.2 * mark.high)));
    }
    this.lanes = [...layout.lanes.map((lane) => new Lane(this, lane)), ...this.wholeLanes()];
    this.panels = layout.panels.map((panel) => new Panel(this, panel));
    this.cursor = element("div", { className: "cursor", hidden: true });
    this.panelList = element("div", {}, ...this.panels.map((panel) => panel.node));
    const lanes = this.lanes.map((lane) => lane.node);
    this.body = element("div", { className: "stack" }, ...lanes, this.panelList, this.cursor);
    this.controls = new Controls(this);
    node.replaceChildren(this.controls.node, this.body);
    this.body.addEventListener("pointermove", (event) => this.point(event), true);
    this.body.addEventListener("pointerdown", (event) => this.point(event), true);
    this.body.onpointerleave = (event) => event.pointerType === "touch" || this.read(null);
    this.body.ondblclick = (event) => event.target.closest(".plot") && this.showAll();
  }

  async mount() {
    this.drawnPixels = this.pixels;
    [this.controls, ...this.lanes].forEach((part) => part.draw());
    await Promise.all(this.panels.map((panel) => panel.mount()));
    new ResizeObserver(() => this.pixels === this.drawnPixels || this.redraw()).observe(this.node);
  }

  get pixels() {
    return Math.max(this.node.clientWidth - LEFT - RIGHT, 50);
  }

  // Returns the lane that shows where no step was left out, if any was.
  wholeLanes() {
    const [first, ...others] = this.sources.filter((source) => !source.isWhole);
    if (!first || this.isSpectral) return [];
    const bands = first.exact
      .map((rows) => rows.map((row) => first.position(row)))
      .filter((span) => others.every((source) => source.keepsAll(...span)))
      .map(([start, end]) => ({ start, end, label: "every step", colour: "#0072b2", isWindow: true }));
    return bands.length ? [new Lane(this, { label: "Every step is kept", bands }, "thin")] : [];
  }

  unitOf(name) {
    return this.sources.find((source) => source.channels.has(name)).channels.get(name).unit;
  }

  // Lists every channel for a chooser, in the order of the alphabet.
  entries() {
    const names = new Set(this.sources.flatMap((source) => [...source.channels.keys()]));
    const sorted = [...names].sort((a, b) => a.localeCompare(b, "en"));
    return sorted.map((name) => [name, `${name}, ${this.unitOf(name)}`.replace(/, -$/, "")]);
  }

  linesOf(name) {
    const isAlone = this.sources.length === 1;
    return this.sources.flatMap(({ channels, label }, source) => {
      const colour = this.colours[isAlone ? 1 : source % this.colours.length];
      return channels.has(name) ? [{ channel: name, label: isAlone ? name : label, colour, source }] : [];
    });
  }

  async add(name) {
    const panel = new Panel(this, { title: name, lines: this.linesOf(name) });
    this.panels.unshift(panel);
    this.panelList.prepend(panel.node);
    await panel.mount();
    panel.node.scrollIntoView({ block: "nearest" });
  }

  remove(panel) {
    this.panels = this.panels.filter((each) => each !== panel);
    panel.view?.remove();
    panel.node.remove();
  }

  show(from, to) {
    this.axis.show(from, to);
    this.redraw();
  }

  showAll() {
    this.pins = [];
    this.show(this.axis.start, this.axis.end);
  }

  zoom(factor) {
    const { from, to, width } = this.axis;
    const pin = this.pins.find((time) => from < time && time < to);
    const centre = pin ?? (this.isSpectral && from === 0 ? 0 : from + width / 2);
    this.show(centre - (centre - from) / factor, centre + (to - centre) / factor);
  }

  pan(share) {
    const { from, to, width } = this.axis;
    this.show(from + share * width, to + share * width);
  }

  // Shows an instant, or the span between two, and draws a line at each.
  jump(from, to = from) {
    const least = LEAST_AROUND * this.axis.finest.step;
    let margin = Math.max(to > from ? AROUND_SPAN * (to - from) : AROUND_INSTANT, least);
    if (to === from) {
      const isWhole = (reach) => this.sources.every((s) => s.keepsAll(Math.max(from - reach, s.start), to + reach));
      margin = [margin, margin / 2, margin / 4, least].find(isWhole) ?? margin;
    }
    this.pins = to > from ? [from, Math.min(to, this.axis.end)] : [from];
    this.show(from - margin, to + margin);
  }

  // However often the view changes, it is drawn once for each frame.
  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.draw();
    });
  }

  draw() {
    this.drawnPixels = this.pixels;
    const onScreen = this.panels.filter((panel) => panel.isOnScreen);
    [this.controls, ...this.lanes, ...onScreen].forEach((part) => part.draw());
    clearTimeout(this.rest);
    const drawRest = () => this.panels.forEach((panel) => onScreen.includes(panel) || panel.draw());
    this.rest = setTimeout(drawRest, REST);
    this.read(this.pointed ?? null);
  }

  point(event) {
    const share = (event.clientX - this.body.getBoundingClientRect().left - LEFT) / this.pixels;
    this.read(share >= 0 && share <= 1 ? share : null);
  }

  // `share` is the cursor's place in the view, from 0 to 1.
  read(share) {
    const { axis } = this;
    const position = share === null ? null : axis.nearestStep(axis.from + share * axis.width);
    this.pointed = share;
    this.cursor.hidden = share === null;
    this.cursor.style.left = `${LEFT + this.pixels * clamp(axis.share(position), 0, 1)}px`;
    [this.controls, ...this.lanes, ...this.panels].forEach((part) => part.read(position));
  }
}
