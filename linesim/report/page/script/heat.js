// Lateness by station and position: how long each unit waited in the station before work on it began.

/** Where cells are narrow, a pointer picks trouble that is up to this many pixels away. */
const AIM = 3;

class HeatMap extends Picture {
  top = 4;

  constructor(canvas, report) {
    super(canvas);
    Object.assign(this, { report, run: report.run });
    const { run } = this;
    Object.assign(this, run.heatMap);
    const choice = $("heat-stations");
    choice.hidden = this.stations.length === run.stations.length;
    choice.selectedIndex = 0;
    choice.options[0].textContent = `${this.stations.length} stations with the most trouble`;
    choice.addEventListener("change", () => {
      this.stations = choice.value === "all" ? run.floor : run.heatMap.stations;
      this.repaint();
    });
    $("latest").textContent = timeText(run, this.latest);
    const [pale, deep] = [channels(COLOR.pale), channels(COLOR.accent)];
    this.shades = Array.from({ length: 65 }, (_, n) =>
      pixelOf(pale.map((low, c) => low + ((deep[c] - low) * n) / 64)),
    );

    this.offerTips((point) => {
      const operation = this.operationAt(point);
      return operation && operationTip(run, operation);
    });
    // A finger's first tap on a cell only chooses it, or its tooltip could never be read.
    let byTouch = false;
    canvas.addEventListener("pointerdown", ({ pointerType }) => (byTouch = pointerType === "touch"));
    canvas.addEventListener("click", (event) => {
      const operation = this.operationAt(this.pointOf(event));
      if (!operation) return;
      if (byTouch && !report.isSelected(operation.station, operation.unit)) report.select(operation);
      else report.jumpTo(operation, true);
    });
    canvas.addEventListener("keydown", (event) => this.onKey(event) && event.preventDefault());
  }

  layOut() {
    const { run } = this;
    this.left = this.gutterFor(run.stations.map((station) => station.name));
    this.plotWidth = Math.min(this.width - this.left - 8, 72 * run.units);
    this.cell = this.plotWidth / run.units;
    this.rowHeight = clamp(Math.floor(480 / this.stations.length), 15, 32);
    this.bottom = this.top + this.rowHeight * this.stations.length;
    return this.bottom + 44;
  }

  paint() {
    const { run, left, cell, rowHeight } = this;
    const names = this.stationLabels(() => left - 12);
    this.stations.forEach((station, row) => {
      const [name, y] = [names[station], this.top + row * rowHeight];
      this.paintRow(station, y);
      const look = { align: "right", size: rowHeight < 16 ? 11 : 12 };
      this.text(name, left - 8, y + rowHeight / 2, look);
    });
    for (let unit = 1; cell >= 8 && unit < run.units; unit++) {
      this.box(Math.round(left + unit * cell), this.top, 1, this.bottom - this.top, "#fff");
    }
    for (const position of new Set([1, ...ticks(1, run.units, this.plotWidth / 70, 1)])) {
      const x = Math.min(left + (position - 0.5) * cell, this.width - 18);
      this.text(figure(position), x, this.bottom + 12, { color: COLOR.muted, size: 11 });
    }
    this.text("Position in the sequence", left + this.plotWidth / 2, this.bottom + 32, {
      color: COLOR.muted,
    });
    const { selected } = this.report;
    if (this.stations.includes(selected?.station)) {
      this.outline(
        left + selected.unit * cell - 1,
        this.top + this.stations.indexOf(selected.station) * rowHeight - 1,
        cell + 2,
        rowHeight + 1,
        COLOR.ink,
      );
    }
  }

  /** Where several units share a pixel, it shows the worst of them. */
  paintRow(station, y) {
    const { run, left, plotWidth, rowHeight } = this;
    const columns = Math.min(run.units, Math.floor(plotWidth));
    const [late, trouble] = [new Float64Array(columns), new Uint32Array(columns)];
    const [red, dark] = [COLOR.trouble, run.haltLooks.down.color].map((color) => pixelOf(channels(color)));
    const columnOf = (unit) => Math.floor((unit * columns) / run.units);
    for (let unit = 0; unit < run.units; unit++)
      late[columnOf(unit)] = Math.max(late[columnOf(unit)], run.lateness(station, unit));
    for (const { unit, cause } of run.eventsAt[station]) {
      if (trouble[columnOf(unit)] !== red) trouble[columnOf(unit)] = cause === "down" ? dark : red;
    }
    const shades = Uint32Array.from(late, (time) => this.shades[Math.ceil((64 * time) / (this.latest || 1))]);
    // Trouble has a stripe of its own under the cells, where it shows whatever their shade.
    const stripe = run.eventsAt[station].length ? Math.round(0.27 * rowHeight) : 0;
    this.strip(shades, left, y, plotWidth, rowHeight - 2 - stripe);
    if (stripe) this.strip(trouble, left, y + rowHeight - 1 - stripe, plotWidth, stripe);
  }

  /** The cell under a point. Of narrow cells near it, that with the largest event, or else the latest. */
  operationAt({ x, y }) {
    const { run } = this;
    const station = this.stations[Math.floor((y - this.top) / this.rowHeight)];
    if (station === undefined || x < this.left || x >= this.left + this.plotWidth) return null;
    const unitAt = (at) => clamp(Math.floor((at - this.left) / this.cell), 0, run.units - 1);
    const aim = this.cell < 2 * AIM ? AIM : 0;
    const [first, last] = [unitAt(x - aim), unitAt(x + aim)];
    const event = largest(run.eventsAt[station].filter(({ unit }) => unit >= first && unit <= last));
    if (event) return { station, unit: event.unit };
    let unit = unitAt(x);
    for (let other = first; other <= last; other++) {
      if (run.lateness(station, other) > run.lateness(station, unit)) unit = other;
    }
    return { station, unit };
  }

  onKey({ key, ctrlKey, metaKey, altKey }) {
    const { report, run } = this;
    if (ctrlKey || metaKey || altKey) return false;
    if (key === "Enter" && report.selected) {
      report.jumpTo(report.selected, true);
      return true;
    }
    const corner = { station: this.stations[0], unit: 0 };
    const stepped = stepFrom(run, report.selected ?? corner, key, this.stations);
    if (!stepped) return false;
    const next = report.selected || !key.startsWith("Arrow") ? stepped : corner;
    report.select(next);
    const [x, y] = [
      this.left + (next.unit + 1) * this.cell,
      this.top + (this.stations.indexOf(next.station) + 0.5) * this.rowHeight,
    ];
    this.tipAt(x, y, operationTip(run, next));
    return true;
  }
}
