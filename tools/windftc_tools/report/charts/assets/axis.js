// The axis that a stack's panels share: its extent, the part in view, and how it is written.

const LEAST_STEPS = 4; // in a view
const PIXELS_PER_CLOCK_TICK = 85;
const DAY = 86400;
const CLOCK_STEPS = [
  0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 10800, 21600,
  43200, DAY,
];

class Axis {
  constructor(sources, isSpectral, clock) {
    this.unit = isSpectral ? "Hz" : "s";
    this.clock = clock;
    this.finest = sources.reduce((a, b) => (b.step < a.step ? b : a));
    this.start = Math.min(...sources.map((source) => source.start));
    this.end = Math.max(this.start + this.finest.step, ...sources.map((source) => source.end));
    [this.from, this.to] = [this.start, this.end];
  }

  get width() {
    return this.to - this.from;
  }

  // A view that reaches past an end keeps its width, and slides back.
  show(from, to) {
    const least = LEAST_STEPS * this.finest.step;
    const width = Math.min(Math.max(to - from, least), this.end - this.start);
    this.from = clamp((from + to - width) / 2, this.start, this.end - width);
    this.to = this.from + width;
  }

  share(position) {
    return (position - this.from) / this.width;
  }

  nearestStep(position) {
    return this.finest.position(this.finest.row(position));
  }

  number(position) {
    return this.unit === "Hz" ? plain(position, 4) : String(Number(position.toFixed(6)));
  }

  written(position) {
    const text = `${this.number(position)} ${this.unit}`;
    return this.clock ? `${text} (${this.onClock(position).join(" ").trim()})` : text;
  }

  // Returns the date and the time of day.
  onClock(position) {
    const moment = new Date(Math.round(1000 * (position + this.clock.lead)));
    const [date, time] = (moment.toJSON() ?? "T").split("T");
    const short = time.replace(/\.?0*Z$/, "").slice(this.clock.has_hours ? 0 : 3);
    return [this.clock.has_dates ? date : "", short];
  }

  // Returns the labels of round times of the clock, by their position.
  clockTicks(pixels) {
    const least = (this.width * PIXELS_PER_CLOCK_TICK) / pixels;
    const step = CLOCK_STEPS.find((each) => each >= least) ?? DAY * Math.ceil(least / DAY);
    const ticks = new Map();
    let count = Math.ceil((this.from + this.clock.lead) / step);
    for (let at; (at = count * step - this.clock.lead) <= this.to; count++) {
      ticks.set(at, this.onClock(at).reverse().join("\n").trim());
    }
    return ticks;
  }
}
