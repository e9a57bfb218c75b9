// The bar above a stack: it moves the view, adds channels, and says what the view holds.

const ZOOM = 2; // for each click
const PAN = 0.4; // of the view

class Controls {
  constructor(stack) {
    this.stack = stack;
    const onchange = () => this.typed();
    const limit = (ariaLabel) => element("input", { type: "number", step: "any", ariaLabel, onchange });
    [this.from, this.to] = [limit("From"), limit("To")];
    const drags = { zoom: "Drag zooms", pan: "Drag pans", none: "Drag scrolls" };
    const options = Object.entries(drags).map(([value, text]) => element("option", { value }, text));
    const drag = element("select", { ariaLabel: "What a drag does" }, ...options);
    drag.value = stack.drag;
    drag.onchange = () => {
      stack.drag = drag.value;
      stack.redraw();
    };
    const moves = [
      button("+", "Zoom in", () => stack.zoom(ZOOM)),
      button("−", "Zoom out", () => stack.zoom(1 / ZOOM)),
      button("←", "Pan left", () => stack.pan(-PAN)),
      button("→", "Pan right", () => stack.pan(PAN)),
      button("All", "Show all", () => stack.showAll()),
    ];
    this.position = element("b", { className: "position" });
    this.resolution = element("span", { className: "resolution" });
    this.node = element(
      "div",
      { className: "controls" },
      element("span", {}, ...moves),
      element("span", {}, this.from, " to ", this.to, ` ${stack.axis.unit}`),
      drag,
      chooser("Add a channel", stack.entries(), (name) => stack.add(name)),
      element("div", { className: "status" }, this.resolution, this.position),
    );
  }

  typed() {
    const { axis } = this.stack;
    const [from, to] = [this.from.valueAsNumber, this.to.valueAsNumber];
    if (Number.isNaN(from + to)) this.draw();
    else if (from < to) this.stack.show(Math.max(from, axis.start), Math.min(to, axis.end));
    // One limit was typed past the other, which follows it.
    else if (from > axis.from + axis.width / 2) this.stack.show(from, from + axis.width);
    else this.stack.show(to - axis.width, to);
  }

  draw() {
    const { axis, sources, isSpectral } = this.stack;
    const decimals = clamp(Math.ceil(3 - Math.log10(axis.width)), 0, 6);
    this.from.value = Number(axis.from.toFixed(decimals));
    this.to.value = Number(axis.to.toFixed(decimals));
    const thinned = sources.filter((source) => !source.keepsAll(axis.from, axis.to));
    const span = Math.max(...thinned.map((source) => source.span * source.step));
    const steps = new Set(sources.map((source) => plain(source.step, 4)));
    this.resolution.classList.toggle("thinned", thinned.length > 0);
    this.resolution.textContent = thinned.length
      ? `Thinned to the lowest and highest value of each ${plain(span, 3)} ${axis.unit}.`
      : `Every ${isSpectral ? "frequency" : "step"} is in this view (${[...steps].join(", ")} ${axis.unit}).`;
  }

  read(position) {
    const { axis, pins } = this.stack;
    const [first, second] = pins;
    let text = "";
    if (position !== null) {
      const since = Number(axis.number(position - first));
      text = axis.written(position);
      if (pins.length) text += `, ${Math.abs(since)} s ${since < 0 ? "before" : "after"} ${axis.number(first)} s`;
    } else if (pins.length === 2) {
      text = `${axis.number(second - first)} s from ${axis.number(first)} s to ${axis.number(second)} s`;
    } else if (pins.length) text = `The line is at ${axis.written(first)}`;
    this.position.textContent = text;
  }
}
