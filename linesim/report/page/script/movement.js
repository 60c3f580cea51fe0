// Each worker's position in his station against time.

class Movement extends TimeChart {
  crowdedMarks = 0.24;
  depths = [];

  heightOfRow(rows) {
    return clamp(Math.floor(560 / rows), 32, 130);
  }

  /** The height of a place in the station: the worker's reach ends at the bottom, and the window at the top. */
  y(station, row, depth) {
    const { window, reach } = this.run.stations[station];
    const spare = this.run.numbers ? 0.1 : 0; // This is room for the order numbers.
    return this.rowTop(row + 0.96 - spare - ((0.72 - spare) * (depth + reach)) / (window + reach));
  }

  markHeight(station, unit, time, row) {
    return this.y(station, row, this.run.depth(station, unit, time));
  }

  paintBackground() {
    const { run } = this;
    this.eachRow(({ station }, row) => {
      const { window, reach, overlapsNext } = run.stations[station];
      const [entry, border] = [this.y(station, row, 0), this.y(station, row, window)];
      this.box(this.left, border, this.plotWidth, entry - border, COLOR.pale);
      const upstream = this.y(station, row, -reach);
      this.box(this.left, entry, this.plotWidth, upstream - entry, COLOR.upstream);
      if (this.rowHeight >= 56 && upstream - entry >= 9)
        this.text(`−${figure(reach)}`, this.left - 5, upstream, { color: COLOR.muted, size: 10, align: "right" });
      for (const [y, depth] of [
        [entry, 0],
        [border, window],
      ]) {
        this.box(this.left, Math.round(y), this.plotWidth, 1, "#b4bcc5");
        const look = { color: COLOR.muted, size: 10, align: "right" };
        if (this.rowHeight >= 56) this.text(figure(depth), this.left - 5, y, look);
      }
      const next = [this.left, this.left + this.plotWidth].map((x) => [x, this.y(station, row, run.cycle)]);
      if (overlapsNext) this.line(next, COLOR.muted, 1, [1, 3]);
    });
  }

  paintRows() {
    this.eachRow(({ station }, row) => {
      if (!this.crowded) this.paintHelp(station, row);
      for (let turn = 0; turn < this.run.stations[station].turns; turn++) {
        if (this.crowded) this.paintInBulk(station, row, turn);
        else this.paintPath(station, row, turn);
      }
      if (this.run.numbers && this.perCycle > 26 && this.rowHeight >= 80) this.paintNumbers(station, row);
    });
  }

  /** An order number goes under the start of each operation, unless the one before is too near. */
  paintNumbers(station, row) {
    const { run, view } = this;
    const units = run.paths[station].flatMap((_, turn) => [...run.pathDuring(station, turn, view.from, view.to)]);
    const look = { color: COLOR.muted, size: 9, align: "left", room: Math.min(0.75 * this.perCycle, 90) };
    let taken = this.left;
    for (const unit of units.sort((one, other) => one - other)) {
      const x = this.x(run.start[station][unit]);
      if (x < taken || x + look.room > this.width) continue;
      this.tag(unit, x, this.y(station, row, -run.stations[station].reach) + 7, look);
      taken = x + look.room;
    }
  }

  get weight() {
    return clamp(this.perCycle / 10, 1.2, 3);
  }

  /** The points of a path that follows a unit, level during each halt. */
  riding(station, row, unit, from, to) {
    const halts = this.run.conveyorOf(station).haltsDuring(from, to);
    const bends = halts.flatMap((halt) => [halt.start, halt.end]);
    const times = [from, ...bends.filter((time) => time > from && time < to), to];
    return times.map((time) => [this.x(time), this.y(station, row, this.run.depth(station, unit, time))]);
  }

  paintHelp(station, row) {
    const { run, view } = this;
    this.pen.lineCap = "round";
    for (const { unit, start, end } of run.during(run.stintsAt[station], view.from, view.to)) {
      if (end > start) this.line(this.riding(station, row, unit, start, end), COLOR.help, 2.8 * this.weight);
    }
    this.pen.lineCap = "butt";
  }

  paintPath(station, row, turn) {
    const { run, view, report, weight } = this;
    const own = run.paths[station][turn];
    const follow = (unit, from, to, color, width) => {
      if (to > from) this.line(this.riding(station, row, unit, from, to), color, width);
    };
    const last = run.lastStarted(station, view.to, turn);
    for (let index = Math.max(run.lastStarted(station, view.from, turn), 0); index <= last; index++) {
      const [unit, next] = [own[index], own[index + 1]];
      const [start, end] = [run.start[station][unit], run.end[station][unit]];
      const back = end + run.stations[station].walk;
      const depths = [run.depth(station, unit, end), run.depth(station, next ?? Infinity, back)];
      const walk = [end, back].map((time, n) => [this.x(time), this.y(station, row, depths[n])]);
      this.line(walk, COLOR.muted, 0.8, this.perCycle > 20 ? [3, 3] : []);
      if (report.isSelected(station, unit)) follow(unit, start, end, COLOR.ink, weight + 3.5);
      follow(unit, start, end, run.modelOf(unit).color, weight);
      if (run.stations[station].turns > 1) this.paintTurn(station, row, unit, (start + end) / 2);
      if (next === undefined) continue;
      follow(next, back, run.arrival[station][next], COLOR.ink, 2);
      follow(next, Math.max(back, run.arrival[station][next]), run.start[station][next], COLOR.ink, 2);
    }
  }

  /** The worker's number on his path, where several share a lane. */
  paintTurn(station, row, unit, time) {
    if (this.perCycle < 16 || this.rowHeight < 56) return;
    const [x, y] = [this.x(time), this.markHeight(station, unit, time, row)];
    this.box(x - 5, y - 6, 10, 12, "#fff");
    this.text(`${(unit % this.run.stations[station].turns) + 1}`, x, y + 0.5, { size: 10 });
  }

  /** The band that the worker moves in: from where he starts each unit to where he lets go. */
  paintInBulk(station, row, turn) {
    const { run } = this;
    const own = run.paths[station][turn];
    const step = Math.max(3, this.perCycle / 2, this.view.stations.length / 8);
    const depthsAt = (times) =>
      Float64Array.from(own, (unit) => run.depth(station, unit, times[station][unit]));
    const [starts, ends] = ((this.depths[station] ??= [])[turn] ??= [run.start, run.end].map(depthsAt));
    this.pen.fillStyle = "#6fa8cf";
    for (let x = this.left; x < this.left + this.plotWidth; x += step) {
      const [from, to] = [this.timeAt(x), this.timeAt(x + step)];
      const last = run.lastStarted(station, to, turn);
      if (last < 0 || from > run.end[station][own.at(-1)]) continue;
      let [nearest, furthest] = [Infinity, -Infinity];
      for (let index = Math.max(run.lastStarted(station, from, turn), 0); index <= last; index++) {
        nearest = Math.min(nearest, starts[index]);
        furthest = Math.max(furthest, ends[index]);
      }
      const top = Math.round(this.y(station, row, furthest));
      const width = Math.round(x + step) - Math.round(x);
      this.pen.fillRect(
        Math.round(x),
        top,
        width,
        Math.max(Math.round(this.y(station, row, nearest)) - top, 1),
      );
    }
  }
}
