// A segment's conveyor, and the buffer that ends it.

class Conveyor {
  /** `halts` are the segment's own, in order of time. */
  constructor(halts) {
    this.halts = halts;
    let halted = 0;
    for (const halt of halts) {
      halt.haltedBefore = halted;
      halted += halt.end - halt.start;
    }
  }

  begunBy(time) {
    return countUpTo(this.halts.length, (row) => this.halts[row].start, time);
  }

  haltsDuring(from, to) {
    const over = countUpTo(this.halts.length, (row) => this.halts[row].end, from);
    return this.halts.slice(over, this.begunBy(to));
  }

  haltAt(time) {
    const halt = this.halts[this.begunBy(time) - 1];
    return halt && time < halt.end ? halt : null;
  }

  /** How long it has moved by a time. */
  moved(time) {
    const halt = this.halts[this.begunBy(time) - 1];
    return halt ? time - halt.haltedBefore - (Math.min(time, halt.end) - halt.start) : time;
  }
}

class Buffer {
  /** Each put is packed as the ticks since the one before, and each take as those since its put. */
  constructor({ station, capacity, puts, takes }, scale) {
    Object.assign(this, { station, capacity });
    const ticks = totals(puts);
    this.puts = ticks.map((tick) => tick / scale);
    this.takes = ticks.map((tick, unit) => (tick + takes[unit]) / scale);
  }

  /** The units in it, as [the next to leave, one past the last to have come]. */
  unitsAt(time) {
    return [this.takes, this.puts].map((times) => countUpTo(times.length, (unit) => times[unit], time));
  }
}

/** Whether a station causes the halt. Any other halt is a wait for another segment. */
const isOwn = (halt) => halt?.cause === "stopped" || halt?.cause === "down";
