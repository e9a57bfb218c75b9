// One plot, which BokehJS draws. Its title and legend are HTML, so users' text never reaches Bokeh.

const LEFT = 62; // pixels beside the frame, which charts.css leaves to the lanes too
const RIGHT = 14;
const HEIGHT = 150;
const PIXELS_PER_DOT = 8; // with so much room for each sample, they are drawn as dots
const RESIDUAL_RANGE = [0.01, 1e4]; // a residual is drawn within it
const SPECTRUM_DEPTH = 1e-9; // of the peak in view
const PADDING = 0.06;
const INK = "#1c2126";

class Panel {
  constructor(stack, { title, lines }) {
    this.stack = stack;
    this.lines = [];
    const first = stack.sources[lines[0].source].channels.get(lines[0].channel);
    this.unit = first.unit;
    this.isResidual = stack.residuals.has(first.name);
    this.isLog = this.isResidual || stack.isSpectral;
    this.figure = this.makeFigure();
    this.annotate();

    const unit = this.isResidual ? "threshold 1" : this.unit;
    const heading = element("h3", {}, title, element("span", {}, unit === "-" ? "" : ` ${unit}`));
    this.legend = element("div", { className: "legend" });
    const alike = stack.entries().filter(([name]) => this.suits(name));
    const tools = element(
      "div",
      { className: "panel-tools" },
      chooser("Add a line", alike, (name) => this.overlay(name)),
      button("×", `Close ${title}`, () => stack.remove(this)),
    );
    this.plot = element("div", { className: "plot" });
    const head = element("div", { className: "panel-head" }, heading, this.legend, tools);
    this.node = element("section", { className: "panel" }, head, this.plot);
    lines.forEach((line) => this.addLine(line));
  }

  get isOnScreen() {
    const { top, bottom } = this.node.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  }

  suits(name) {
    const { residuals } = this.stack;
    return this.stack.unitOf(name) === this.unit && residuals.has(name) === this.isResidual;
  }

  makeFigure() {
    const { axis } = this.stack;
    this.drags = {
      zoom: new Bokeh.BoxZoomTool({ dimensions: "width" }),
      pan: new Bokeh.PanTool({ dimensions: "width" }),
    };
    // Without the modifier the wheel would stop the page from scrolling.
    const wheel = new Bokeh.WheelZoomTool({ dimensions: "width", modifiers: { ctrl: true } });
    const figure = Bokeh.Plotting.figure({
      tools: [...Object.values(this.drags), wheel],
      toolbar_location: null,
      x_range: new Bokeh.Range1d({ start: axis.from, end: axis.to }),
      y_range: new Bokeh.Range1d({ start: 1, end: 10 }),
      y_axis_type: this.isLog ? "log" : "linear",
      frame_width: this.stack.pixels,
      frame_height: HEIGHT - 30 + (this.stack.isSpectral ? 40 : 0),
      min_border_left: LEFT,
      min_border_right: RIGHT,
      min_border_top: 6,
      outline_line_color: "#dde2e6",
      lod_threshold: null,
    });
    figure.toolbar.active_scroll = wheel;
    figure.toolbar.active_drag = this.drags[this.stack.drag] ?? null;
    for (const each of [...figure.below, ...figure.left]) {
      each.setv({ axis_line_color: null, minor_tick_line_color: null, major_tick_in: 0 });
      each.setv({ major_tick_out: 3, major_tick_line_color: "#aab2b9" });
      each.setv({ major_label_text_color: "#56606a", major_label_text_font: "system-ui" });
    }
    figure.center.forEach((grid) => (grid.grid_line_color = "#edf0f2"));
    const [below, left] = [figure.below[0], figure.left[0]];
    below.formatter.use_scientific = false;
    if (axis.clock) below.ticker = new Bokeh.FixedTicker({ ticks: [] });
    left.ticker.desired_num_ticks = 4;
    if (!this.isLog) left.formatter = new Bokeh.CustomJSTickFormatter({ code: "return plain(tick, 7)" });
    figure.x_range.change.connect(() => this.follow());
    return figure;
  }

  annotate() {
    const add = (annotation) => this.figure.add_layout(annotation);
    const shade = (left, right, fill_color, fill_alpha) =>
      add(new Bokeh.BoxAnnotation({ left, right, fill_color, fill_alpha, line_color: null, level: "underlay" }));
    const rule = (location, dimension, line_dash) =>
      new Bokeh.Span({ location, dimension, line_dash, line_color: INK, line_alpha: 0.7 });
    this.stack.shading.forEach((band) => shade(band.start, band.end, band.colour, 0.15));
    if (this.isResidual) add(rule(1, "width", [5, 4]));
    this.stack.marks.forEach((mark, index) => {
      shade(mark.low, mark.high, INK, 0.08);
      add(rule(mark.at, "height", [5, 4]));
      // Each label has a height of its own, since marks may lie close together.
      const place = { x: mark.at, x_offset: 3, y: 4 + 13 * index, y_units: "screen" };
      const font = { text_font: "system-ui", text_font_size: "11px", text_color: INK };
      const ground = { background_fill_color: "#fff", background_fill_alpha: 0.75 };
      add(new Bokeh.Label({ text: mark.label, ...place, ...font, ...ground }));
    });
    this.pins = [rule(null, "height", []), rule(null, "height", [])];
    this.pins.forEach(add);
  }

  addLine({ channel: name, label, colour, source: index }) {
    const channel = this.stack.sources[index].channels.get(name);
    const source = new Bokeh.ColumnDataSource({ data: { x: [], y: [] } });
    const fields = { x: { field: "x" }, y: { field: "y" }, source };
    const line = { channel, source, colour, isShown: true, value: element("b") };
    line.curve = this.figure.line({ ...fields, line_color: colour, line_width: 1.1, line_join: "round" });
    line.dots = this.figure.scatter({ ...fields, color: colour, size: 3.5, visible: false });
    const entry = button(label, `Hide or show ${label}`, () => {
      entry.ariaPressed = line.isShown = !line.isShown;
      this.draw();
    });
    entry.ariaPressed = true;
    entry.style.setProperty("--colour", colour);
    entry.append(line.value);
    this.legend.append(entry);
    this.lines.push(line);
  }

  overlay(name) {
    for (const line of this.stack.linesOf(name)) {
      const channel = this.stack.sources[line.source].channels.get(name);
      if (this.lines.some((each) => each.channel === channel)) continue;
      const free = this.stack.colours.findLast((c) => this.lines.every((l) => l.colour !== c));
      const label = line.label === name ? name : `${line.label}, ${name}`;
      this.addLine({ ...line, label, colour: free ?? line.colour });
    }
    this.draw();
  }

  async mount() {
    this.draw();
    this.view = await Bokeh.Plotting.show(this.figure, this.plot);
  }

  // Tells the stack when one of Bokeh's tools has moved this panel's axis.
  follow() {
    const { start, end } = this.figure.x_range;
    const { axis } = this.stack;
    if (start !== axis.from || end !== axis.to) this.stack.show(start, end);
  }

  draw() {
    const { axis, pixels, pins, drag } = this.stack;
    const views = this.lines.map((line) =>
      line.isShown ? line.channel.visible(axis.from, axis.to, pixels) : { x: [], y: [] },
    );
    const [low, high] = this.extent(views.flatMap((view) => view.y).filter(Number.isFinite));
    this.lines.forEach((line, index) => {
      const { x, y } = views[index];
      line.source.data = { x, y: this.isLog ? y.map((value) => clamp(value, low, high)) : y };
      line.dots.visible = line.channel.spacing(axis.from, axis.to) * pixels >= PIXELS_PER_DOT;
    });
    this.figure.x_range.setv({ start: axis.from, end: axis.to });
    this.figure.y_range.setv(this.padded(low, high));
    this.figure.frame_width = pixels;
    this.figure.toolbar.active_drag = this.drags[drag] ?? null;
    this.pins.forEach((pin, index) => (pin.location = pins[index] ?? null));
    const below = this.figure.below[0];
    if (axis.clock) {
      const ticks = axis.clockTicks(pixels);
      below.ticker.ticks = [...ticks.keys()];
      below.major_label_overrides = ticks;
    } else below.ticker.desired_num_ticks = clamp(Math.round(pixels / 100), 3, 8);
  }

  extent(values) {
    if (!values.length) return [1, 10];
    const low = values.reduce((a, b) => Math.min(a, b));
    const high = values.reduce((a, b) => Math.max(a, b));
    if (this.isResidual) {
      return [clamp(low, RESIDUAL_RANGE[0], 0.5), clamp(high, 2, RESIDUAL_RANGE[1])];
    }
    if (this.isLog) return high > 0 ? [clamp(low, SPECTRUM_DEPTH * high, high / 10), high] : [1, 10];
    // A flat line gets a range whose ticks can be told apart.
    const least = high > low ? 1e-5 * Math.abs(high) : 0.1 * Math.abs(high) || 1;
    const room = Math.max(least - (high - low), 0) / 2;
    return [low - room, high + room];
  }

  padded(low, high) {
    const factor = (high / low) ** PADDING;
    const margin = PADDING * (high - low);
    return this.isLog
      ? { start: low / factor, end: high * factor }
      : { start: low - margin, end: high + margin };
  }

  read(position) {
    for (const { channel, value } of this.lines) {
      const levels = this.stack.isSpectral ? null : this.stack.levels.get(channel.name);
      value.textContent = position === null ? "" : channel.readout(position, levels);
    }
  }
}
