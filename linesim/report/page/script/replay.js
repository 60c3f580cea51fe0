// The line from above at the report's `time`. `floorPlan` says where everything stands.

/** In cycles: how long a utility worker is seen coming and going, and how long shed work stays flagged. */
const LINGER = { stint: 0.12, shed: 0.45 };
/** Of a longer line, only the belts with the charts' stations are shown. */
const MOST_BELTS = 4;

class Replay extends Picture {
  constructor(canvas, report) {
    super(canvas);
    Object.assign(this, { report, run: report.run, spots: [] });
    this.offerTips(({ x, y }) =>
      this.spots.findLast((spot) => Math.abs(x - spot.x) <= spot.reach && Math.abs(y - spot.y) <= 14)?.tip(),
    );
    let told = -1;
    canvas.addEventListener("keydown", ({ key, shiftKey }) => {
      if (key !== "Enter") return hideTip();
      this.paintNow();
      told = (told + (shiftKey ? this.spots.length - 1 : 1)) % (this.spots.length || 1);
      const spot = this.spots[told];
      if (spot) this.tipAt(spot.x, spot.y, spot.tip());
    });
  }

  layOut() {
    const { run } = this;
    if (this.plan?.width !== this.width) this.plan = floorPlan(run, this.width);
    const { belts, scale } = this.plan;
    const isChosen = (belt) => belt.stations.some((station) => this.report.view.stations.includes(station));
    this.belts = belts.length > MOST_BELTS ? belts.filter(isChosen) : belts;
    this.stations = this.belts.flatMap((belt) => belt.stations);
    $("replay-stations").hidden = belts.length <= MOST_BELTS;
    let height = 0;
    for (const belt of this.belts) {
      belt.y = height + belt.above;
      height = belt.y + belt.below;
    }
    this.scale = scale;
    this.names = this.stationLabels(({ window }) => (run.overlapping ? Math.min(window, run.cycle) : window) * scale - 4);
    this.unitWidth = clamp((run.numbers ? 0.7 : 0.56) * run.cycle * scale, 6, run.numbers ? 84 : 58);
    return height + 6;
  }

  /** The x of a place on the floor, which is given in conveyor time. */
  x(belt, place) {
    return BELT.margin + (place - belt.entry) * this.scale;
  }

  paint() {
    this.time = this.report.time;
    this.moved = this.run.conveyors.map((conveyor) => conveyor.moved(this.time));
    this.halts = this.run.conveyors.map((conveyor) => conveyor.haltAt(this.time));
    this.spots = [];
    for (const belt of this.belts) {
      if (!this.shows(belt.y - belt.above, belt.y + belt.below)) continue;
      for (const piece of belt.pieces) this.paintConveyor(belt, piece);
      for (const buffer of belt.buffers) this.paintBuffer(belt, buffer);
      for (const station of belt.stations) this.paintStation(belt, station);
      for (const piece of belt.pieces) this.paintUnits(belt, piece);
      for (const station of belt.stations) {
        const { turns } = this.run.stations[station];
        for (let turn = 0; turn < turns; turn++) this.paintWorker(belt, station, turn);
      }
      for (const station of belt.stations) this.paintHelp(belt, station);
    }
  }

  /** The y of something at `distance` from the belt's middle, on the station's side and in its row. */
  y(belt, station, distance) {
    const { side, tier } = this.plan.places[station];
    return belt.y + side * (distance + tier * BELT.tier);
  }

  rounded(x, y, width, height, radius) {
    this.pen.beginPath();
    this.pen.roundRect(x - width / 2, y - height / 2, width, height, radius);
  }

  /** The halt that the station is causing, if any. */
  causedAt(station) {
    const halt = this.halts[this.run.stations[station].segment];
    return isOwn(halt) && halt.station === station ? halt : null;
  }

  /** How far a conveyor sticks out towards a buffer: far enough to carry a unit that stands on its end. */
  get lip() {
    return Math.min(BELT.margin - 1, 0.4 * this.run.cycle * this.scale);
  }

  /** The piece of a segment's conveyor that lies on this belt. */
  paintConveyor(belt, { segment, from, to }) {
    const lip = this.run.buffers.length ? this.lip : BELT.margin - 1;
    const [left, width] = [this.x(belt, from) - lip, (to - from) * this.scale + 2 * lip];
    this.pen.fillStyle = this.report.lookOf(this.halts[segment]).color;
    this.rounded(left + width / 2, belt.y, width, BELT.height, 8);
    this.pen.fill();
    const [slat, moved] = [18, this.moved[segment] + this.plan.segments[segment].shift];
    const shift = ((((moved - from) * this.scale) % slat) + slat) % slat;
    for (let x = 5 + shift; x < width - 7; x += slat) {
      this.box(left + x, belt.y - BELT.height / 2 + 3, 1.5, BELT.height - 6, "#ffffff59");
    }
  }

  /** A place for each unit that fits. The next to leave stands on the right. */
  paintBuffer(belt, { segment, from, to }) {
    const { run, time, pen } = this;
    const buffer = run.buffers[segment];
    const width = Math.max((to - from) * this.scale - 2 * this.lip - 10, 8);
    const [x, y, place] = [this.x(belt, (from + to) / 2), belt.y, (width - 4) / buffer.capacity];
    const waits = [this.halts[segment], this.halts[segment + 1]];
    const wait = waits.find((halt) => halt && !isOwn(halt) && halt.station === buffer.station);
    this.rounded(x, y, width, BELT.height - 4, 4);
    Object.assign(pen, { strokeStyle: wait ? run.haltLooks[wait.cause].color : "#a5aeb8", lineWidth: wait ? 2.5 : 1.25 });
    pen.stroke();
    const [first, last] = buffer.unitsAt(time);
    const gap = place > 4 ? 1 : 0;
    for (let n = 0; n < (gap ? buffer.capacity : last - first); n++) {
      const [left, model] = [x + width / 2 - 2 - (n + 1) * place, first + n < last && run.modelOf(first + n)];
      this.box(left + gap, y - 12, place - 2 * gap, 24, model ? model.color : COLOR.grid);
      if (model && place > 16)
        this.tag(first + n, left + place / 2, y + 0.5, { color: model.ink, size: 10, room: place - 3 });
    }
    const look = { color: COLOR.muted, size: 11, room: (to - from) * this.scale };
    const level = levelText(buffer, time);
    if (!this.text(`Buffer: ${level}`, x, y + 27, look)) this.text(level, x, y + 27, look);
    this.spots.push({ x, y, reach: width / 2, tip: () => bufferTip(run, segment, time) });
  }

  /** Overlapping stations take turns between two levels, so that both borders of each show. */
  floorOf(belt, station) {
    return this.y(belt, station, 45 + (this.run.overlapping && station % 2 ? 5 : 0));
  }

  paintStation(belt, station) {
    const { window, reach } = this.run.stations[station];
    const { side, entry } = this.plan.places[station];
    const [from, to, y] = [
      this.x(belt, entry) + 1.5,
      this.x(belt, entry + window) - 1.5,
      this.floorOf(belt, station),
    ];
    const haltColor = this.run.haltLooks[this.causedAt(station)?.cause]?.color;
    const chosen = this.report.selected?.station === station;
    const color = haltColor ?? (chosen ? COLOR.ink : "#a5aeb8");
    this.line(
      [
        [from, y - 6 * side],
        [from, y],
        [to, y],
        [to, y - 6 * side],
      ],
      color,
      haltColor || chosen ? 2 : 1.25,
    );
    if (reach) {
      const upstream = this.x(belt, entry - reach);
      this.box(upstream, y - 3.5 * side - 2.5, from - upstream - 1, 5, COLOR.reach);
    }
    const look = { color: haltColor ?? COLOR.ink, bold: haltColor || chosen };
    this.text(this.names[station], (from + to) / 2, this.y(belt, station, this.plan.sided ? 55 : 61), look);
  }

  paintUnits(belt, { segment, from, to }) {
    const { run, pen, unitWidth } = this;
    const [moved, halt] = [this.moved[segment] + this.plan.segments[segment].shift, this.halts[segment]];
    // At a border, only the buffers know whether a unit has crossed it.
    const gone = run.buffers[segment]?.unitsAt(this.time)[1] ?? 0;
    const come = run.buffers[segment - 1]?.unitsAt(this.time)[0] ?? run.units;
    const first = Math.max(gone, Math.ceil((moved - to) / run.cycle - 1e-9));
    const last = Math.min(come - 1, Math.floor((moved - from) / run.cycle + 1e-9));
    for (let unit = first; unit <= last; unit++) {
      const place = moved - unit * run.cycle;
      const [x, model] = [this.x(belt, place), run.modelOf(unit)];
      const marked = halt?.unit === unit || this.report.selected?.unit === unit;
      this.rounded(x, belt.y, unitWidth, 24, 6);
      Object.assign(pen, {
        fillStyle: model.color,
        strokeStyle: marked ? COLOR.ink : "#fff",
        lineWidth: marked ? 2.5 : 1.5,
      });
      pen.fill();
      pen.stroke();
      this.tag(unit, x, belt.y + 0.5, {
        color: model.ink,
        size: 11,
        bold: true,
        room: unitWidth - 2,
      });
      const tip = () => operationTip(run, { station: this.stationHolding(unit), unit });
      this.spots.push({ x, y: belt.y, reach: unitWidth / 2, tip });
    }
  }

  /** The first station that has not finished with the unit, of those that it has reached; or the last. */
  stationHolding(unit) {
    const { run, time } = this;
    const reached = run.floor.filter((station) => run.arrival[station][unit] <= time);
    return reached.find((station) => run.end[station][unit] > time) ?? reached.at(-1) ?? 0;
  }

  /** A head and shoulders, hollow for someone who waits. */
  paintPerson(x, y, color, hollow = false) {
    const { pen } = this;
    Object.assign(pen, { fillStyle: hollow ? "#fff" : color, strokeStyle: color, lineWidth: 1.25 });
    pen.beginPath();
    pen.arc(x, y - 5, 3.6, 0, 2 * Math.PI);
    pen.roundRect(x - 6.5, y + 0.5, 13, 8, [6, 6, 1, 1]);
    pen.fill();
    pen.stroke();
  }

  paintWorker(belt, station, turn) {
    const { run, time } = this;
    const { name, window, reach, workers, turns } = run.stations[station];
    const { entry } = this.plan.places[station];
    const { activity, unit, depth } = run.worker(station, time, turn);
    // Nudged inwards, so that neighbours who meet at a border, or wait at one, do not hide each other.
    const queue = activity === "idle" ? (18 * turn) / turns : 0;
    const x = this.x(belt, entry + depth) + 15 * (0.5 - (depth + reach) / (window + reach)) + queue;
    const y = this.y(belt, station, activity === "working" ? 29 : 33);
    const halt = this.causedAt(station);
    const stops = halt?.cause === "stopped" && halt.unit % turns === turn;
    const color = stops ? COLOR.trouble : activity === "working" ? COLOR.ink : COLOR.muted;
    if (activity === "working") this.paintHand(belt, x, y, color);
    if (activity === "walking")
      this.line(
        [
          [x - 11, y - 4],
          [x - 15, y],
          [x - 11, y + 4],
        ],
        color,
        1.5,
      );
    this.paintPerson(x, y, color, activity === "idle");
    const note = `${turns > 1 ? turn + 1 : ""}${workers > 1 ? `×${workers}` : ""}`;
    const left = this.plan.sided && activity === "working"; // A utility worker may stand on his right.
    if (note) this.text(note, x + (left ? -9 : 9), y + 4, { color, size: 10, align: left ? "right" : "left" });
    const doing = { working: "Works on", walking: "Walks back from", idle: "Waits for" }[activity];
    const facts = [
      unit === undefined ? ["Waits for", "no more units"] : [doing, unitText(run, unit)],
      ["Position", `${figure(depth)} of ${timeText(run, window)}`],
    ];
    const title = `Worker ${turns > 1 ? `${turn + 1} of ${turns} ` : ""}at ${name}`;
    this.spots.push({ x, y, reach: 9, tip: () => ({ title, facts }) });
  }

  /** A line from a worker to the unit that he works on. */
  paintHand(belt, x, y, color) {
    const [from, to] = y > belt.y ? [belt.y + 12, y - 9] : [y + 8, belt.y - 12];
    this.box(x - 0.75, from, 1.5, to - from, color);
  }

  paintHelp(belt, station) {
    const { run, time, pen } = this;
    const [{ window }, { entry }] = [run.stations[station], this.plan.places[station]];
    // Help stands across the belt; if that side has stations too, it stands next to the station's worker.
    const { sided } = this.plan;
    const over = (unit) => this.x(belt, entry + Math.min(run.depth(station, unit, time), window)) + 16 * sided;
    const linger = LINGER.stint * run.cycle;
    const y = sided ? this.y(belt, station, 29) : belt.y - 29;
    for (const stint of run.during(run.stintsAt[station], time - linger, time + linger)) {
      const away = Math.max(stint.start - time, time - stint.end, 0) / linger;
      const x = over(stint.unit);
      pen.globalAlpha = away ? 0.6 * (1 - away) : 1;
      this.paintPerson(x, y + 14 * away * Math.sign(y - belt.y), COLOR.help);
      pen.globalAlpha = 1;
      if (away) continue;
      this.paintHand(belt, x, y, COLOR.help);
      const who = stint.sharers > 1 ? `×${stint.sharers}` : `${stint.helper + 1}`;
      this.text(who, x + 9, y + 4, { color: COLOR.help, size: 10, align: "left" });
      this.spots.push({ x, y, reach: 9, tip: () => operationTip(run, stint) });
    }
    for (const call of run.during(run.callsAt[station], time, time)) {
      if (time < call.end) this.paintFlag("help?", over(call.unit), y, COLOR.waiting, COLOR.help);
    }
    const halt = this.causedAt(station);
    if (halt?.cause === "down") this.paintFlag("down", over(halt.unit), y, run.haltLooks.down.color, "#fff");
    for (const { unit, amount } of recentlyShed(run, station, time)) {
      this.paintFlag(`${roughly(amount)} shed`, over(unit), y, COLOR.trouble, "#fff");
    }
  }

  paintFlag(words, x, y, color, ink) {
    const width = 6.2 * words.length + 12;
    if (this.plan.sided) x = Math.min(x + width / 2 - 2, this.width - width / 2);
    this.pen.fillStyle = color;
    this.rounded(x, y, width, 17, 8);
    this.pen.fill();
    this.text(words, x, y + 0.5, { color: ink, size: 10.5, bold: true });
  }
}

/** The work that a station has just shed. It is flagged only where no utility worker is seen doing it. */
function recentlyShed(run, station, time) {
  const since = time - LINGER.shed * run.cycle;
  const events = run.stints.length ? [] : run.during(run.eventsAt[station], since, time);
  return events.filter((event) => !isOwn(event) && event.end <= time && event.end > since);
}
