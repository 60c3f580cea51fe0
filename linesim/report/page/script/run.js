// The chart description that chart_description.py makes and page/data.py packs, with look-ups by time.
// Units and stations count from 0. An operation's values are read as run.start[station][unit].

async function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
  const text = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(text).json();
}

/** How many of `count` ascending values are at most `limit`. */
function countUpTo(count, valueAt, limit) {
  let low = 0;
  while (low < count) {
    const middle = (low + count) >> 1;
    if (valueAt(middle) <= limit) low = middle + 1;
    else count = middle;
  }
  return low;
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Running totals, which undo the packing of a column as differences. */
function totals(steps) {
  let total = 0;
  return steps.map((step) => (total += step));
}

/** The spans by their number under `key`, each group in order of time and with its `longest` duration. */
function grouped(spans, key, count) {
  const groups = Array.from({ length: count }, () => Object.assign([], { longest: 0 }));
  for (const span of spans.filter((each) => each[key] !== undefined)) {
    const group = groups[span[key]];
    group.push(span);
    group.longest = Math.max(group.longest, span.end - span.start);
  }
  return groups;
}

/** Sorts events, the largest first. A halt holds up other stations, so it ranks above any overload. */
const bySize = (one, other) => isOwn(other) - isOwn(one) || other.amount - one.amount;
const largest = (events) => [...events].sort(bySize)[0];

class Run {
  constructor([description, ...operations]) {
    Object.assign(this, description);
    this.units = this.order.length;
    this.conditions = this.conditions.map(({ when, bits }) => ({ when, bits: atob(bits) }));
    this.buffers = this.buffers.map((buffer) => new Buffer(buffer, this.scale));
    this.unpackOperations(operations);
    for (const key of ["events", "stints", "calls", "ways"]) this[key] = this.unpackSpans(this[key]);

    const halts = this.events.filter(({ cause }) => cause in this.haltLooks);
    this.conveyors = grouped(halts, "segment", this.buffers.length + 1).map((own) => new Conveyor(own));
    this.events = this.events.filter(({ cause }) => cause in this.marks);
    const byStation = (spans) => grouped(spans, "station", this.stations.length);
    this.eventsAt = byStation(this.events);
    this.callsAt = byStation(this.calls);
    this.stintsAt = byStation(this.stints.filter(({ sharers }) => sharers));
    const rows = new Map(this.pool.map(({ helper }, row) => [helper, row]));
    for (const span of [...this.stints, ...this.ways]) span.row = rows.get(span.helper);
    this.waysOf = grouped(this.ways, "row", this.pool.length);
    this.stintsOf = grouped(this.stints, "row", this.pool.length);
  }

  unpackOperations(packed) {
    const { scale } = this;
    const table = () => this.stations.map(() => new Float64Array(this.units));
    for (const key of ["arrival", "leaving", "start", "end", "work"]) this[key] = table();
    /** For each station and each of its workers, the units that he works on. */
    this.paths = packed.map((own) => own.paths.map((steps) => Int32Array.from(totals(steps))));
    this.stations.forEach(({ turns, walk }, k) => {
      const [own, back] = [packed[k], Array(turns).fill(-Infinity)];
      totals(own.arrival).forEach((arrival, unit) => {
        const leaving = arrival + own.leaving[unit];
        const start = Math.max(arrival, back[unit % turns]) + own.start[unit];
        const end = Math.min(start + own.work[unit], leaving) + own.end[unit];
        back[unit % turns] = end + Math.round(walk * scale);
        this.arrival[k][unit] = arrival / scale;
        this.leaving[k][unit] = leaving / scale;
        this.start[k][unit] = start / scale;
        this.end[k][unit] = end / scale;
        this.work[k][unit] = own.work[unit] / scale;
      });
    });
  }

  /** A table's columns as an object for each row, in order of time. */
  unpackSpans(columns) {
    const [{ scale }, stations, keys] = [this, totals(columns.station), Object.keys(columns)];
    const spans = totals(columns.unit).map((unit, row) => {
      const span = {};
      for (const key of keys) span[key] = columns[key][row];
      const [station, length] = [stations[row], span.start];
      const end = Math.round(this.end[station][unit] * scale) + span.end;
      const amount = (length + (span.amount ?? 0)) / scale;
      return Object.assign(span, { unit, station, amount, start: (end - length) / scale, end: end / scale });
    });
    return spans.sort((one, other) => one.start - other.start);
  }

  /** The spans of a group that touch the time from `from` to `to`. */
  during(group, from, to) {
    const spans = [];
    let row = countUpTo(group.length, (n) => group[n].start, from - group.longest - this.cycle);
    for (; row < group.length && group[row].start <= to; row++) {
      if (group[row].end >= from) spans.push(group[row]);
    }
    return spans;
  }

  conveyorOf(station) {
    return this.conveyors[this.stations[station].segment];
  }

  /** The halts of all segments at a time: first those that a station causes, then the waits. */
  haltsAt(time) {
    const halts = this.conveyors.map((conveyor) => conveyor.haltAt(time)).filter(Boolean);
    return halts.sort((one, other) => isOwn(other) - isOwn(one));
  }

  /** How far a unit is past the station's entry, in conveyor time, or where its worker waits for it. */
  depth(station, unit, time) {
    const { entry, reach } = this.stations[station];
    return Math.max(0 - reach, this.conveyorOf(station).moved(time) - unit * this.cycle - entry);
  }

  /** The index into his path of the last operation that a worker has started by a time, or -1. */
  lastStarted(station, time, turn) {
    const own = this.paths[station][turn];
    return countUpTo(own.length, (index) => this.start[station][own[index]], time) - 1;
  }

  /** The units of a worker's path from the last that he has started by `from` to the last by `to`. */
  pathDuring(station, turn, from, to) {
    const [first, last] = [from, to].map((time) => this.lastStarted(station, time, turn));
    return this.paths[station][turn].subarray(Math.max(first, 0), last + 1);
  }

  /** Where a station's worker is and what he does: works on `unit`, walks back from it, or waits for it. */
  worker(station, time, turn = 0) {
    const [index, own] = [this.lastStarted(station, time, turn), this.paths[station][turn]];
    const [unit, next] = [own[index], own[index + 1]];
    const nextAt = (when) => this.depth(station, next ?? Infinity, when);
    if (index >= 0) {
      const [end, walk] = [this.end[station][unit], this.stations[station].walk];
      if (time < end) return { activity: "working", unit, depth: this.depth(station, unit, time) };
      if (time < end + walk) {
        const from = this.depth(station, unit, end);
        return {
          activity: "walking",
          unit,
          depth: from + ((nextAt(end + walk) - from) * (time - end)) / walk,
        };
      }
    }
    return { activity: "idle", unit: next, depth: nextAt(time) };
  }

  /** The units that are in a station at some time from `from` to `to`, as [first, one past the last]. */
  unitsDuring(station, from, to) {
    const gone = countUpTo(this.units, (unit) => this.leaving[station][unit], from);
    const come = countUpTo(this.units, (unit) => this.arrival[station][unit], to);
    return [Math.max(gone - this.stations[station].turns, 0), come];
  }

  modelOf(unit) {
    return this.models[this.order[unit]];
  }

  /** The conditions that give a unit more work at a station, each with its time. */
  extrasOf(station, unit) {
    return this.stations[station].extras
      .filter(([number]) => (this.conditions[number].bits.charCodeAt(unit >> 3) << (unit & 7)) & 128)
      .map(([number, time]) => [this.conditions[number].when, time]);
  }

  /** The operation's largest stop, outage or overload, if it has any. */
  eventOf({ station, unit }) {
    return largest(this.eventsAt[station].filter((event) => event.unit === unit));
  }

  lateness(station, unit) {
    return this.start[station][unit] - this.arrival[station][unit];
  }
}
