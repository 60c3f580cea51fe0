// What the Gantt and the movement chart share. Both show the report's `view`: a stretch of time, and stations.

/** Below this many pixels a cycle, single operations cannot be told apart and are drawn in bulk. */
const CROWDED = 6;
const MOST_SHAPES = 40;

class TimeChart extends Picture {
  top = 26;

  constructor(canvas, report) {
    super(canvas);
    Object.assign(this, { report, run: report.run, view: report.view });
    this.playhead = canvas.parentElement.querySelector(".playhead");
    this.listenToPointer();
    canvas.addEventListener("keydown", (event) => this.onKey(event) && event.preventDefault());
    this.offerTips((point) => {
      const operation = this.operationAt(point);
      return operation && operationTip(this.run, operation);
    });
  }

  layOut() {
    this.rows = this.view.stations.flatMap((station) => this.rowsOf(station));
    this.bands = this.bandsOf(this.rows);
    const names = this.rows.flatMap((row) => this.namesOf(row));
    const pool = this.run.pool.map(({ name }) => name);
    this.left = this.gutterFor([...names, ...pool, pool.length ? "Utility worker 00" : "00,000"]);
    this.names = this.stationLabels(() => this.left - 12);
    this.plotWidth = this.width - this.left - 8;
    this.scale = this.plotWidth / (this.view.to - this.view.from);
    this.perCycle = this.scale * this.run.cycle;
    this.crowded = this.perCycle < Math.max(CROWDED, this.rows.length / 5);
    this.rowHeight = this.heightOfRow(this.rows.length);
    this.bottom = this.top + this.rowHeight * this.rowCount();
    return this.bottom + 44;
  }

  rowCount() {
    return this.rows.length;
  }

  /** A row shows every `step`th unit of a station, from the unit `turn` on. `notes` go under its name. */
  rowsOf(station) {
    return [{ station, turn: 0, step: 1, notes: this.run.stations[station].notes }];
  }

  /** The rows of each segment, from `first` to before `last`, and the station of the first. */
  bandsOf(rows) {
    const bands = [];
    rows.forEach(({ station }, row) => {
      const { segment } = this.run.stations[station];
      if (bands.at(-1)?.segment !== segment) bands.push({ segment, station, first: row });
      bands.at(-1).last = row + 1;
    });
    return bands;
  }

  rowOf({ station, unit }) {
    return this.rows.findIndex((row) => row.station === station && unit % row.step === row.turn);
  }

  /** As `unitsDuring`, but the first is one of the row's. */
  unitsOf({ station, turn, step }, from = this.view.from, to = this.view.to) {
    const [first, last] = this.run.unitsDuring(station, from, to);
    return [first + ((turn - (first % step) + step) % step), last];
  }

  /** The lines of a row's label. The first row of each segment also names the segment. */
  namesOf({ station, turn, notes }) {
    const band = this.run.buffers.length && !turn && this.bands.find((each) => each.station === station);
    return [this.run.stations[station].name, ...(band ? [`segment ${band.segment + 1}`] : []), ...notes];
  }

  /** Of spans that are grouped by station, those of a row that are within `margin` of the view. */
  spansOn({ station, turn, step }, groups, margin = 0) {
    const spans = this.run.during(groups[station], this.view.from - margin, this.view.to + margin);
    return step > 1 ? spans.filter(({ unit }) => unit % step === turn) : spans;
  }

  x(time) {
    return this.left + (time - this.view.from) * this.scale;
  }

  timeAt(x) {
    return this.view.from + (x - this.left) / this.scale;
  }

  rowTop(row) {
    return this.top + row * this.rowHeight;
  }

  eachRow(paint) {
    this.rows.forEach((each, row) => this.shows(this.rowTop(row), this.rowTop(row + 1)) && paint(each, row));
  }

  paint() {
    const { pen } = this;
    this.paintBackground();
    this.paintAxis();
    pen.save();
    pen.beginPath();
    pen.rect(this.left, this.top - 8, this.plotWidth, this.bottom - this.top + 8);
    pen.clip();
    this.paintHalts();
    this.paintRows();
    this.eachRow((each, row) => this.paintMarks(each, row));
    pen.restore();
    this.eachRow((each, row) => this.paintName([this.names[each.station], ...this.namesOf(each).slice(1)], row));
    this.joinStretches();
    this.placePlayhead();
  }

  /** Each halt is a band over the rows of its segment, or over all rows if the line has no buffers. */
  paintHalts() {
    const { run, view } = this;
    for (const { segment, first, last } of this.bands) {
      const [top, bottom] = [this.rowTop(first), run.buffers.length ? this.rowTop(last) : this.bottom];
      if (!this.shows(top, bottom)) continue;
      const halts = run.conveyors[segment].haltsDuring(view.from, view.to);
      for (const [cause, { tint }] of Object.entries(run.haltLooks)) {
        const own = halts.filter((halt) => halt.cause === cause);
        this.paintSpans(own, top, bottom - top, tint);
      }
      const border = [this.left, this.width].map((x) => [x, top + 0.5]);
      if (first) this.line(border, COLOR.muted, 1, [7, 4]);
    }
  }

  paintAxis() {
    for (const time of ticks(this.view.from, this.view.to, this.plotWidth / 110)) {
      const x = this.x(time);
      this.box(Math.round(x), this.top, 1, this.bottom - this.top, COLOR.grid);
      if (x > this.width - 24) continue;
      for (const y of [10, this.bottom + 12]) this.text(figure(time), x, y, { color: COLOR.muted, size: 11 });
    }
    const title = `Time since the first launch${this.run.timeUnit && ` (${this.run.timeUnit})`}`;
    this.text(title, this.left + this.plotWidth / 2, this.bottom + 32, { color: COLOR.muted });
  }

  paintName([name, ...notes], row) {
    notes = notes.slice(0, Math.max(Math.floor((this.rowHeight - 18) / 12), 0));
    const look = { align: "right", room: this.left - 12, cut: true };
    const y = this.rowTop(row + 0.56) - 6 * notes.length;
    this.text(name, this.left - 8, y, { ...look, bold: true });
    notes.forEach((note, line) =>
      this.text(note, this.left - 8, y + 13 + 12 * line, { ...look, size: 10, color: COLOR.muted }),
    );
  }

  /** A bracket on the rows of stations that work on a unit at the same time. */
  joinStretches() {
    const stretchOf = (row) => this.run.stations[this.rows[row]?.station]?.stretch;
    for (let first = 0, last = 0; first < this.rows.length; first = ++last) {
      while (stretchOf(last + 1) === stretchOf(first)) last++;
      if (this.rows[first].station === this.rows[last].station) continue;
      const [x, top, bottom] = [this.width - 2, this.rowTop(first + 0.24), this.rowTop(last + 0.96)];
      const corners = [x - 4, x, x, x - 4].map((at, corner) => [at, corner < 2 ? top : bottom]);
      this.line(corners, COLOR.ink, 1.5);
    }
  }

  /** Each span is painted at least a pixel wide. */
  paintSpans(spans, y, height, color) {
    if (spans.length > MOST_SHAPES) {
      const [pixels, shade] = [new Uint32Array(Math.round(this.plotWidth)), pixelOf(channels(color))];
      for (const span of spans) {
        const from = Math.max(Math.floor(this.x(span.start) - this.left), 0);
        fillPixels(pixels, shade, from, Math.max(Math.round(this.x(span.end) - this.left), from + 1));
      }
      return this.strip(pixels, this.left, y, this.plotWidth, height);
    }
    for (const span of spans) {
      const from = Math.max(this.x(span.start), 0);
      this.box(from, y, Math.max(Math.min(this.x(span.end), this.width) - from, 1), height, color);
    }
  }

  /** The marks of a row's events. In a crowded chart, all but the outages shrink to ticks. */
  paintMarks(each, row) {
    const [ticks, withAmounts] = [[], this.perCycle > 22 && this.rowHeight >= 40];
    for (const { unit, cause, start, end, amount, marked } of this.spansOn(each, this.run.eventsAt, 20 / this.scale)) {
      if (!marked) continue;
      const mark = this.run.marks[cause];
      const time = end - (1 - mark.place) * (end - start);
      if (this.crowded && cause !== "down") {
        ticks.push({ start: time, end: time + 1.5 / this.scale });
        continue;
      }
      const [x, y] = [this.x(time), this.markHeight(each.station, unit, time, row)];
      this.mark(mark, x, y);
      if (withAmounts) this.text(roughly(amount), x, y - 10, { color: mark.color, size: 10 });
    }
    this.paintSpans(ticks, this.rowTop(row + this.crowdedMarks) - 5, 4, COLOR.trouble);
  }

  placePlayhead() {
    const x = this.x(this.report.time);
    this.playhead.hidden = !(x >= this.left && x <= this.left + this.plotWidth);
    Object.assign(this.playhead.style, {
      transform: `translate(${x}px, ${this.top - 6}px)`,
      height: `${this.bottom - this.top + 6}px`,
    });
  }

  /** The operation under a point: the one at work then, or else the nearest within a few pixels. */
  operationAt({ x, y }) {
    const row = this.rows[Math.floor((y - this.top) / this.rowHeight)];
    if (!row || x < this.left) return null;
    const { station, step } = row;
    const [time, reach] = [this.timeAt(x), 5 / this.scale];
    const [first, last] = this.unitsOf(row, time - reach, time + reach);
    let [nearest, least] = [null, reach];
    for (let unit = first; unit < last; unit += step) {
      const distance = Math.max(this.run.start[station][unit] - time, time - this.run.end[station][unit], 0);
      if (distance <= least) [nearest, least] = [{ station, unit }, distance];
    }
    return nearest;
  }

  listenToPointer() {
    const { canvas, report } = this;
    let drag = null;
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button) return;
      drag = { x: event.clientX, moved: false };
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (drag && (drag.moved || Math.abs(event.clientX - drag.x) > (event.pointerType === "touch" ? 10 : 3))) {
        report.pan((drag.x - event.clientX) / this.plotWidth);
        drag = { x: event.clientX, moved: true };
      }
    });
    canvas.addEventListener("pointerup", (event) => {
      const point = this.pointOf(event);
      if (drag && !drag.moved && point.x >= this.left) {
        report.select(this.operationAt(point));
        report.seek(this.timeAt(point.x));
      }
      drag = null;
    });
    canvas.addEventListener("pointercancel", () => (drag = null));
    canvas.addEventListener("dblclick", (event) => report.zoom(2, this.timeAt(this.pointOf(event).x)));
    canvas.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
  }

  /** The plain wheel scrolls the page. With Ctrl it zooms, and sideways it pans. */
  onWheel(event) {
    const pixels = event.deltaMode ? 30 : 1;
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY))
      this.report.pan((event.deltaX * pixels) / this.plotWidth);
    else if (event.ctrlKey || event.metaKey) {
      this.report.zoom(
        Math.exp(-clamp(event.deltaY * pixels, -100, 100) / 300),
        this.timeAt(this.pointOf(event).x),
      );
    } else return;
    event.preventDefault();
    hideTip();
  }

  onKey({ key, ctrlKey, metaKey, altKey }) {
    if (ctrlKey || metaKey || altKey) return false;
    const { report, run, view } = this;
    const actions = {
      "+": () => report.zoom(2),
      "=": () => report.zoom(2),
      "-": () => report.zoom(0.5),
      0: () => report.showAll(),
      PageUp: () => report.pan(-0.8),
      PageDown: () => report.pan(0.8),
      Enter: () => report.selected && report.jumpTo(report.selected, true),
    };
    if (actions[key]) {
      hideTip();
      actions[key]();
      return true;
    }
    const [station] = view.stations;
    const firstInView = { station, unit: run.unitsDuring(station, view.from, view.to)[0] };
    firstInView.unit = Math.min(firstInView.unit, run.units - 1);
    const chosen = view.stations.includes(report.selected?.station) ? report.selected : null;
    const stepped = stepFrom(run, chosen ?? firstInView, key, view.stations);
    if (!stepped) return false;
    const next = chosen || !key.startsWith("Arrow") ? stepped : firstInView;
    report.select(next);
    report.reveal(run.start[next.station][next.unit], run.end[next.station][next.unit]);
    this.paintNow();
    const y = this.rowTop(this.rowOf(next) + 0.7);
    this.tipAt(this.x(run.end[next.station][next.unit]), y, operationTip(run, next));
    return true;
  }
}
