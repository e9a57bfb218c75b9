// A strip of bands above the panels: faults, verdicts or states. A click on a band jumps to it.

const NOT_JUDGED = { label: "not judged", colour: "hatched" };
const LEAST_BAND = 3; // pixels

// Returns a band for each stretch in which a channel keeps one code.
function stretches(channel, levels) {
  const { rows, values } = channel.samples;
  const bands = [];
  values.forEach((value, i) => {
    if (i > 0 && Object.is(value, values[i - 1])) return;
    const start = channel.source.position(rows[i]);
    if (bands.length) bands.at(-1).end = start;
    const level = Number.isNaN(value) ? NOT_JUDGED : levels[Math.round(value)];
    bands.push({ ...level, start, end: channel.source.end });
  });
  return bands.filter((band) => band.colour);
}

class Lane {
  constructor(stack, { label, bands, channel, source }, className = "") {
    this.stack = stack;
    this.channel = stack.sources[source]?.channels.get(channel);
    this.levels = stack.levels.get(channel);
    this.bands = this.channel ? stretches(this.channel, this.levels) : bands;
    this.value = element("b");
    this.track = element("div", { className: "track" });
    const title = element("div", { className: "lane-title" }, label, " ", this.value);
    this.node = element("div", { className: `lane ${className}` }, title, this.track);
  }

  draw() {
    const { axis, pixels } = this.stack;
    const nodes = [];
    let taken = -Infinity; // up to this pixel
    for (const band of this.bands) {
      if (band.end < axis.from || band.start > axis.to) continue;
      const [left, right] = [band.start, band.end].map((x) => pixels * clamp(axis.share(x), 0, 1));
      if (right - left < 1 && left < taken - LEAST_BAND + 1) continue; // one like it is there
      const width = Math.max(right - left, LEAST_BAND);
      nodes.push(this.bandNode(band, Math.min(left, pixels - width), width));
      taken = right - left < 1 ? left + width : -Infinity;
    }
    this.track.replaceChildren(...nodes);
  }

  bandNode(band, left, width) {
    const { axis } = this.stack;
    const title = `${band.label}, from ${axis.written(band.start)} to ${axis.written(band.end)}`;
    const jump = () => (band.isWindow ? this.stack.show(band.start, band.end) : this.stack.jump(band.start));
    const node = button(width > 30 ? band.label : "", title, jump, "band");
    Object.assign(node.style, { left: `${left}px`, width: `${width}px` });
    node.classList.toggle("narrow", width < 10);
    if (band.colour === NOT_JUDGED.colour) node.classList.add(band.colour);
    else node.style.setProperty("--colour", band.colour);
    return node;
  }

  read(position) {
    this.value.textContent = this.channel && position !== null ? this.channel.readout(position, this.levels) : "";
  }
}
