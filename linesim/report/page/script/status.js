// What stands above the replay: the situation in words, the whole line in a strip, and the run in a bar.

/** In the strip: a segment's part of the width that it has together with its buffer. */
const SEGMENT_SHARE = 0.68;

function haltText(run, { segment, cause, station, unit, start, end }) {
  const [who, { name }] = [run.buffers.length ? `Segment ${segment + 1}` : "Line", run.stations[station]];
  const why = {
    stopped: ` by ${unitText(run, unit)} at ${name}`,
    down: ` at ${name}`,
    blocked: `: the buffer after ${name} is full`,
    starved: `: the buffer after ${name} is empty`,
  }[cause];
  return `${who} ${cause} for ${timeText(run, end - start)}${why}`;
}

/**
 * What is going on at a time, in words: any halts, or else what happens at these stations. Of several
 * halts, the `selected` operation's comes first, and then those at these stations.
 */
function situation(run, time, stations, selected) {
  const where = ({ station, unit }) => `${unitText(run, unit)} at ${run.stations[station].name}`;
  const isSelected = ({ station, unit }) => station === selected?.station && unit === selected.unit;
  const rank = (halt) => isOwn(halt) && 1 + 2 * isSelected(halt) + stations.includes(halt.station);
  const halts = run.haltsAt(time).sort((one, other) => rank(other) - rank(one));
  const told = (halt, n) => (!n || (n < 2 && isOwn(halt)) ? haltText(run, halt) : `segment ${halt.segment + 1} ${halt.cause}`);
  if (halts.length) return halts.map(told).join(" · ");
  if (time >= run.duration) return "All units have left the line";
  const helped = stations
    .flatMap((station) => run.during(run.stintsAt[station], time, time))
    .filter((stint) => time < stint.end);
  const shed = stations.flatMap((station) => recentlyShed(run, station, time));
  const notes = [
    ...helped.map((stint) => `help for ${where(stint)}`),
    ...shed.map((event) => `${timeText(run, event.amount)} shed on ${where(event)}`),
  ];
  const more = notes.length > 2 ? [`${notes.length - 2} more`] : [];
  return ["Line running", ...notes.slice(0, 2), ...more].join(" · ");
}

/** Behind the scrubber: where in the run the stops and overloads lie, and how large they are. */
class Overview extends Picture {
  constructor(canvas, run) {
    super(canvas);
    this.run = run;
  }

  layOut() {
    return 22;
  }

  paint() {
    const thumb = 8; // The scrubber's thumb stops this far from each end.
    const amounts = new Float64Array(Math.ceil((this.width - 2 * thumb) / 3));
    for (const { start, amount } of this.run.events) {
      amounts[Math.floor((start / this.run.duration) * (amounts.length - 1))] += amount;
    }
    const most = Math.max(...amounts);
    amounts.forEach((amount, column) => {
      const height = 3 + (19 * amount) / most;
      if (amount) this.box(thumb + 3 * column, 22 - height, 2, height, COLOR.trouble);
    });
  }
}

/** Every segment's state and every buffer's level, also those that the replay has no room for. */
class SegmentStrip extends Picture {
  constructor(canvas, report) {
    super(canvas);
    Object.assign(this, { report, run: report.run });
    this.offerTips(({ x }) => this.tipOf(x / this.pitch));
    // The arrow keys go through the segments and the buffers between them.
    let part = -1;
    canvas.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!step || event.altKey) return;
      event.preventDefault();
      part = clamp(part + step, 0, 2 * this.run.buffers.length);
      const place = (part >> 1) + (SEGMENT_SHARE + (part % 2)) / 2;
      this.tipAt(place * this.pitch, 13, this.tipOf(place));
    });
  }

  /** `place` counts segments from the left, each with its buffer. */
  tipOf(place) {
    const { run } = this;
    const segment = clamp(Math.floor(place), 0, run.buffers.length);
    const tip = place - segment > SEGMENT_SHARE && segment < run.buffers.length ? bufferTip : segmentTip;
    return tip(run, segment, this.report.time);
  }

  layOut() {
    this.pitch = this.width / (this.run.buffers.length + SEGMENT_SHARE);
    return 26;
  }

  paint() {
    const [{ run, pitch }, { time }] = [this, this.report];
    const [width, gap] = [SEGMENT_SHARE * pitch, Math.min(6, pitch / 20)];
    run.conveyors.forEach((conveyor, segment) => {
      const [x, halt] = [segment * pitch, conveyor.haltAt(time)];
      const { color, ink } = this.report.lookOf(halt);
      this.box(x, 0, width, 26, color);
      const look = { color: ink, size: 11, bold: Boolean(halt), room: width - 4 };
      if (!this.text(`Segment ${segment + 1} ${halt?.cause ?? "running"}`, x + width / 2, 13.5, look))
        this.text(`${segment + 1}`, x + width / 2, 13.5, look);
    });
    run.buffers.forEach((buffer, segment) => {
      const [x, room] = [segment * pitch + width + gap, pitch - width - 2 * gap];
      const [first, last] = buffer.unitsAt(time);
      const filled = (room * (last - first)) / buffer.capacity;
      this.box(x, 4, room, 18, COLOR.muted);
      this.box(x + 1, 5, room - 2, 16, "#fff");
      this.box(x + room - filled + 1, 5, Math.max(filled - 2, 0), 16, COLOR.stock);
      this.text(levelText(buffer, time), x + room / 2, 13.5, { size: 11, room: room - 2 });
    });
  }
}

function levelText(buffer, time) {
  const [first, last] = buffer.unitsAt(time);
  return `${figure(last - first)} of ${figure(buffer.capacity)}`;
}

function segmentTip(run, segment, time) {
  const own = run.stations.filter((station) => station.segment === segment);
  const [conveyor, ends] = [run.conveyors[segment], new Set([own[0], own.at(-1)])];
  const facts = [
    ["Stations", [...ends].map(({ name }) => name).join(" to ")],
    ["Now", conveyor.haltAt(time)?.cause ?? "running"],
    ["Halted so far", timeText(run, time - conveyor.moved(time))],
  ];
  return { title: `Segment ${segment + 1}`, facts };
}

function bufferTip(run, segment, time) {
  const buffer = run.buffers[segment];
  const [first, last] = buffer.unitsAt(time);
  const facts = [["Holds", levelText(buffer, time)]];
  if (last > first) facts.push(["Next to leave", unitText(run, first)]);
  return { title: `Buffer after ${run.stations[buffer.station].name}`, facts };
}
