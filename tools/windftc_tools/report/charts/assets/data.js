// Unpacks the samples that packing.py packed, and finds those that a plot or a readout needs.

const GAP = 0; // the code of a missing value
const RELATIVE_DIGITS = 4;

async function inflate(base64) {
  const text = atob(base64);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

function unpack(bytes, [offset, width], count) {
  const numbers = new Float64Array(count);
  for (let i = 0, sum = 0; i < count; i++) {
    let unsigned = 0;
    for (let byte = 0; byte < width; byte++) {
      unsigned |= bytes[offset + byte * count + i] << (8 * byte);
    }
    numbers[i] = sum += (unsigned >>> 1) ^ -(unsigned & 1);
  }
  return numbers;
}

// Returns the last index whose number is at most `limit`, or 0.
function lastUpTo(sorted, limit) {
  let [low, high] = [0, sorted.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (sorted[middle] <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}

class Source {
  constructor({ channels, thinning, ...axis }, bytes) {
    Object.assign(this, axis, thinning);
    this.end = this.position(this.rows - 1);
    this.channels = new Map(channels.map((each) => [each.name, new Channel(each, this, bytes)]));
    this.isWhole = channels.every((each) => each.whole);
  }

  position(row) {
    return this.start + row * this.step;
  }

  row(position) {
    return Math.round((position - this.start) / this.step);
  }

  keepsAll(from, to) {
    const [first, last] = [this.row(from), Math.min(this.row(to), this.rows - 1)];
    return this.isWhole || this.exact.some(([start, end]) => start <= first && last <= end);
  }
}

class Channel {
  constructor(packed, source, bytes) {
    Object.assign(this, { packed, source, bytes, name: packed.name, unit: packed.unit });
  }

  // A channel is unpacked when it is first shown.
  get samples() {
    if (!this.unpacked) {
      const { rows, codes, count, base, quantum, knee } = this.packed;
      const values = unpack(this.bytes, codes, count).map((code) => {
        const value = code === GAP ? NaN : (code + base) * quantum;
        return knee ? knee * Math.sinh(value) : value;
      });
      this.unpacked = { rows: unpack(this.bytes, rows, count), values };
    }
    return this.unpacked;
  }

  // Returns the first and last sample that a view needs, one of them beyond each edge.
  reach(from, to) {
    const { rows } = this.samples;
    const [first, last] = [from, to].map((x) => (x - this.source.start) / this.source.step);
    return [lastUpTo(rows, first), Math.min(lastUpTo(rows, last) + 1, rows.length - 1)];
  }

  // Returns the share of a view that lies between two of its samples, on average.
  spacing(from, to) {
    const [first, last] = this.reach(from, to);
    return this.packed.whole ? this.source.step / (to - from) : 1 / (last - first);
  }

  // Returns a view's samples. Of those in one pixel it needs the lowest, the highest and a gap.
  visible(from, to, pixels) {
    const { rows, values } = this.samples;
    const [first, last] = this.reach(from, to);
    const rowsInPixel = (to - from) / this.source.step / pixels;
    const [x, y] = [[], []];
    for (let i = first; i <= last; ) {
      const [start, end] = [i, rows[i] + rowsInPixel];
      let [low, high, gap] = [i, i, i];
      for (; i <= last && rows[i] < end; i++) {
        if (Number.isNaN(values[i])) gap = i;
        else {
          if (!(values[low] <= values[i])) low = i;
          if (!(values[high] >= values[i])) high = i;
        }
      }
      // A flat stretch has only its corners, so the sample before a long one is needed too.
      const corner = i > last || rows[i] - rows[i - 1] > rowsInPixel ? i - 1 : low;
      const before = start === first || rows[start] - rows[start - 1] > rowsInPixel ? start : low;
      const chosen = [before, low, high, corner, Number.isNaN(values[gap]) ? gap : low];
      for (const kept of new Set(chosen.sort((a, b) => a - b))) {
        x.push(this.source.position(rows[kept]));
        y.push(values[kept]);
      }
    }
    return { x, y };
  }

  // Returns the value in the nearest row. If that row was not kept, it is read off the line.
  at(position) {
    const { rows, values } = this.samples;
    const row = clamp(this.source.row(position), 0, this.source.rows - 1);
    const i = lastUpTo(rows, row);
    if (rows[i] === row || this.packed.whole) return { value: values[i], isExact: true };
    const share = (row - rows[i]) / (rows[i + 1] - rows[i]);
    return { value: values[i] + share * (values[i + 1] - values[i]), isExact: false };
  }

  readout(position, levels) {
    const { value, isExact } = this.at(position);
    if (Number.isNaN(value)) return levels ? "not judged" : "none";
    const { knee, quantum } = this.packed;
    const figure = knee ? plain(value, RELATIVE_DIGITS) : plain(Math.round(value / quantum) * quantum);
    return (isExact ? "" : "≈") + (levels?.[Math.round(value)]?.label ?? figure);
  }
}
