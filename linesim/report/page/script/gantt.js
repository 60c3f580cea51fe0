// The Gantt chart: a row of operations per worker of a station, and a row for each utility worker of the pool.

class Gantt extends TimeChart {
  /** How far down its row the marks of a crowded chart end. */
  crowdedMarks = 0.36;

  heightOfRow(rows) {
    return clamp(Math.floor(720 / rows), 20, 56);
  }

  rowCount() {
    return this.rows.length + this.run.pool.length;
  }

  rowsOf(station) {
    const { turns, turnNotes } = this.run.stations[station];
    return turnNotes.map((notes, turn) => ({ station, turn, step: turns, notes }));
  }

  /** The top and the height of a row's bars. Marks go above them, and help below. */
  bar(row) {
    return [this.rowTop(row + 0.36), 0.46 * this.rowHeight];
  }

  markHeight(station, unit, time, row) {
    return this.bar(row)[0] - (this.rowHeight >= 40 ? 6 : 3);
  }

  paintBackground() {
    this.rows.forEach(({ turn, step }, row) => {
      if (step > 1 && !turn)
        this.box(this.left, this.rowTop(row) + 2, this.plotWidth, step * this.rowHeight - 2, COLOR.pale);
    });
    const first = this.rows.length;
    this.box(this.left, this.rowTop(first), this.plotWidth, this.run.pool.length * this.rowHeight, COLOR.pale);
    this.pen.font = `600 12px ${FONT}`;
    const fits = (text) => this.pen.measureText(text).width <= this.left - 12;
    const names = this.run.pool.map(({ name }) => name);
    shortNames(names, fits).forEach((name, row) => this.paintName([name], first + row));
  }

  paintRows() {
    const { run, view } = this;
    const inView = (group) => run.during(group, view.from, view.to);
    this.eachRow((each, row) => {
      const [y, height] = this.bar(row);
      const units = run.pathDuring(each.station, each.turn, view.from, view.to);
      if (this.crowded) this.paintInBulk(each.station, units, y, height);
      else this.paintBars(each.station, units, y, height);
      const stops = this.spansOn(each, run.eventsAt).filter(({ cause }) => cause === "stopped");
      this.paintSpans(stops, y, 0.2 * height, COLOR.trouble);
      this.paintSpans(this.spansOn(each, run.callsAt), y + height + 1, 0.24 * height, COLOR.waiting);
      this.paintSpans(this.spansOn(each, run.stintsAt), y + height + 1, 0.24 * height, COLOR.help);
    });
    run.stintsOf.forEach((group, worker) => {
      const [y, height] = this.bar(this.rows.length + worker);
      const stints = inView(group);
      this.paintSpans(inView(run.waysOf[worker]), y + height / 2 - 1.5, 3, COLOR.help);
      this.paintSpans(stints, y, height, COLOR.help);
      if (this.perCycle < 22 || this.rowHeight < 30) return;
      stints.forEach((stint, index) => {
        const room =
          index + 1 < stints.length ? (stints[index + 1].start - stint.start) * this.scale - 3 : 200;
        const look = { color: COLOR.help, size: 10, align: "left", room };
        this.text(this.names[stint.station], this.x(stint.start), y - 6, look);
      });
    });
    const { station, unit } = this.report.selected ?? {};
    if (view.stations.includes(station)) {
      const [y, height] = this.bar(this.rowOf({ station, unit }));
      const [from, to] = [this.x(run.start[station][unit]), this.x(run.end[station][unit])];
      this.outline(from - 1, y - 1, to - from + 1, height + 2, COLOR.ink);
    }
  }

  paintBars(station, units, y, height) {
    const { run } = this;
    const walk = run.stations[station].walk * this.scale;
    const withModels = this.perCycle > (run.numbers ? 120 : 70);
    for (const unit of units) {
      const model = run.modelOf(unit);
      const from = Math.max(this.x(run.start[station][unit]), this.left - 2);
      const to = Math.min(this.x(run.end[station][unit]), this.width);
      if (to < from) continue;
      this.box(from, y, Math.max(to - from - 1, 1), height, model.color);
      if (walk >= 1) this.box(to - 1, y + height / 2 - 1.5, walk, 3, COLOR.muted);
      if (to - from < 16 || height < 11) continue;
      const place = [(from + to) / 2, y + height / 2 + 0.5];
      const look = { color: model.ink, size: run.numbers ? 10 : 11, room: to - from - 3 };
      const full = `${run.numbers?.[unit] ?? unit + 1} · ${model.name}`;
      if (!(withModels && this.text(full, ...place, look))) this.tag(unit, ...place, look);
    }
  }

  paintInBulk(station, units, y, height) {
    const { run } = this;
    const shades = (this.shades ??= run.models.map((model) => pixelOf(channels(model.color))));
    const pixels = new Uint32Array(Math.round(this.plotWidth));
    const column = (time) => Math.max(Math.round(this.x(time) - this.left), 0);
    for (const unit of units) {
      fillPixels(
        pixels,
        shades[run.order[unit]],
        column(run.start[station][unit]),
        column(run.end[station][unit]),
      );
    }
    this.strip(pixels, this.left, y, this.plotWidth, height);
  }

  operationAt(point) {
    const row = Math.floor((point.y - this.top) / this.rowHeight);
    const group = this.run.stintsOf[row - this.rows.length];
    if (!group) return super.operationAt(point);
    return this.run.during(group, this.timeAt(point.x - 2), this.timeAt(point.x + 2))[0] ?? null;
  }
}
