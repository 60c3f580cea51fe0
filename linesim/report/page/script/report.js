// What the pictures have in common (the time, the view and the chosen operation), and the controls.

const SECONDS_PER_CYCLE = 3;
const EVENTS_PER_PAGE = 100;
/** The cycles that the charts show when they follow the units to other stations. */
const CYCLES_SHOWN = 20;

class Report {
  selected = null;
  playing = false;

  constructor(run) {
    this.run = run;
    this.view = { from: run.focus.from, to: run.focus.to, stations: run.focus.stations };
    this.time = Math.max(run.focus.from, 0);
    this.events = [...run.events];
    const decimals = clamp(2 - Math.floor(Math.log10(run.cycle)), 1, 8); // Fixed, so that the clock keeps its width.
    this.clockFigures = new Intl.NumberFormat("en", {
      minimumFractionDigits: decimals,
      maximumFractionDigits: decimals,
    });
    this.charts = [new Gantt($("gantt"), this), new Movement($("movement"), this)];
    this.replay = new Replay($("replay"), this);
    this.segmentStrip = run.buffers.length ? new SegmentStrip($("segments"), this) : null;
    this.heatMap = new HeatMap($("heat"), this);
    this.overview = new Overview($("overview"), run);
    for (const picture of Picture.all) picture.paintNow();
    this.connectPlayer();
    this.connectCharts();
    this.connectEvents();
    this.connectPage();
    this.seek(this.time);
  }

  seek(time) {
    const { run } = this;
    this.time = clamp(time, 0, run.duration);
    const clock = `${this.clockFigures.format(this.time)} ${run.timeUnit}`.trim();
    $("clock").textContent = clock;
    $("scrubber").value = this.time;
    $("scrubber").setAttribute("aria-valuetext", clock);
    const words = situation(run, this.time, this.replay.stations, this.selected);
    if ($("situation").textContent !== words) $("situation").textContent = words;
    $("situation").classList.toggle("stopped", run.haltsAt(this.time).length > 0);
    this.replay.repaint();
    this.segmentStrip?.repaint();
    for (const chart of this.charts) chart.placePlayhead();
  }

  /** A conveyor's `color`, and the `ink` for text on it. In fast play, halts are pale so that they do not flash. */
  lookOf(halt) {
    const look = this.run.haltLooks[halt?.cause];
    if (look && !(this.playing && $("speed").value > 2)) return look;
    return { color: look?.tint ?? COLOR.running, ink: COLOR.ink };
  }

  /** Moves the replay to a time, and pans the charts to show it. */
  travel(time) {
    this.seek(time);
    this.reveal(this.time, this.time);
  }

  play(playing) {
    this.playing = playing;
    $("play").textContent = playing ? "Pause" : "Play";
    $("play").classList.toggle("playing", playing);
    $("situation").setAttribute("aria-live", playing ? "off" : "polite");
    cancelAnimationFrame(this.frame);
    if (!playing) return this.seek(this.time);
    if (this.time >= this.run.duration) this.travel(0);
    let before;
    const advance = (now) => {
      const seconds = Math.min((now - (before ?? now)) / 1000, 0.25); // a hidden tab gets no frames
      before = now;
      const wasInView = this.time >= this.view.from && this.time <= this.view.to;
      this.seek(this.time + (seconds * $("speed").value * this.run.cycle) / SECONDS_PER_CYCLE);
      this.replay.paintNow();
      this.segmentStrip?.paintNow();
      if (wasInView && this.time > this.view.to)
        this.pan((this.time - this.view.from) / (this.view.to - this.view.from));
      if (this.time >= this.run.duration) this.play(false);
      else this.frame = requestAnimationFrame(advance);
    };
    this.frame = requestAnimationFrame(advance);
  }

  show(from, length) {
    const margin = 0.01 * this.run.duration;
    length = clamp(length, Math.min(this.run.cycle / 4, this.run.duration), this.run.duration + 2 * margin);
    const spare = Math.min(margin, 0.02 * length);
    this.view.from = clamp(from, -spare, Math.max(this.run.duration + spare - length, -spare));
    this.view.to = this.view.from + length;
    for (const chart of this.charts) chart.repaint();
  }

  showAll() {
    this.show(-Infinity, Infinity);
  }

  /** Zooms around a time, which keeps its place. By default that is the replay's time, if it is in view. */
  zoom(factor, around) {
    const { from, to } = this.view;
    around ??= this.time > from && this.time < to ? this.time : (from + to) / 2;
    const length = Math.max((to - from) / factor, this.run.cycle / 4);
    this.show(around - ((around - from) * length) / (to - from), length);
  }

  pan(share) {
    const length = this.view.to - this.view.from;
    this.show(this.view.from + share * length, length);
  }

  reveal(from, to) {
    const length = this.view.to - this.view.from;
    if (from < this.view.from || to > this.view.to) this.show((from + to - length) / 2, length);
  }

  showStations(choice) {
    const { stations, floor: all, focus } = this.run;
    const around = (station) => all.filter((other) => Math.abs(stations[other].stretch - stations[station].stretch) <= 1);
    this.view.stations = { worst: focus.stations, all }[choice] ?? around(Number(choice));
    for (const list of document.querySelectorAll("select.stations")) {
      list.value = choice;
      if (list.selectedIndex < 0) list.value = "all"; // The worst part of a short line is all of it.
    }
    for (const chart of this.charts) chart.repaint();
    this.replay.paintNow();
    this.seek(this.time);
  }

  /** Shows the reader's choice of stations. If they have little work in view, the view follows the units. */
  chooseStations(choice) {
    if (choice === "worst") return this.showWorst();
    const { run, view } = this;
    const [length, middle] = [view.to - view.from, (view.from + view.to) / 2];
    const half = Math.min(CYCLES_SHOWN / 2, run.units >> 1);
    const [passing] = run.unitsDuring(view.stations[view.stations.length >> 1], middle, middle);
    const unit = clamp(passing, half, run.units - 1 - half);
    this.showStations(choice);
    const hasWork = (station) => {
      const [first, last] = [run.arrival[station][0], run.leaving[station].at(-1)];
      return Math.min(last, view.to) - Math.max(first, view.from) >= Math.min(length, last - first) / 2;
    };
    if (view.stations.every(hasWork)) return;
    const from = run.arrival[view.stations[0]][unit] - half * run.cycle;
    const to = run.leaving[view.stations.at(-1)][unit] + half * run.cycle;
    this.show(from, to - from);
    this.seek((from + to) / 2);
  }

  /** Goes to the worst stretch, which is the first in the table of them if the page has one. */
  showWorst() {
    const { from, to, operation } = this.run.focus;
    if (operation) this.jumpTo(operation);
    this.showStations("worst");
    this.show(from, to - from);
    if (this.time < from || this.time > to) this.seek(from);
  }

  select(operation) {
    this.selected = operation && { station: operation.station, unit: operation.unit };
    for (const picture of [...this.charts, this.replay, this.heatMap]) picture.repaint();
  }

  isSelected(station, unit) {
    return this.selected?.station === station && this.selected.unit === unit;
  }

  /** Brings an event into every picture, or an operation: at its largest event, or else at its start. */
  jumpTo(target, scroll = false) {
    const { station, unit } = target;
    const time = target.start ?? this.run.eventOf(target)?.start ?? this.run.start[station][unit];
    this.play(false);
    this.select({ station, unit });
    if (!this.view.stations.includes(station)) this.showStations(String(station));
    const length = Math.min(this.view.to - this.view.from, 40 * this.run.cycle);
    this.show(time - length / 2, length);
    this.seek(time);
    if (!scroll) return;
    hideTip();
    $("play").focus({ preventScroll: true });
    $("replay-section").scrollIntoView();
  }

  connectPlayer() {
    const scrubber = Object.assign($("scrubber"), { max: this.run.duration });
    $("duration").textContent = timeText(this.run, this.run.duration);
    $("play").addEventListener("click", () => this.play(!this.playing));
    scrubber.addEventListener("input", () => this.travel(Number(scrubber.value)));
    const steps = {
      ArrowLeft: -0.1,
      ArrowDown: -0.1,
      ArrowRight: 0.1,
      ArrowUp: 0.1,
      PageDown: -1,
      PageUp: 1,
    };
    for (const control of [scrubber, $("replay")]) {
      control.addEventListener("keydown", (event) => {
        if (event.altKey || event.ctrlKey || event.metaKey) return;
        if (event.key === " ") this.play(!this.playing);
        else if (event.key in steps) this.travel(this.time + steps[event.key] * this.run.cycle);
        else return;
        event.preventDefault();
      });
    }
  }

  connectCharts() {
    const actions = {
      in: () => this.zoom(2),
      out: () => this.zoom(0.5),
      all: () => this.showAll(),
      worst: () => this.showWorst(),
    };
    for (const button of document.querySelectorAll("[data-zoom]")) {
      button.addEventListener("click", actions[button.dataset.zoom]);
    }
    for (const button of document.querySelectorAll("[data-operation]")) {
      const [unit, station] = button.dataset.operation.split(" ").map(Number);
      button.addEventListener("click", () => this.jumpTo({ station, unit }, true));
    }
    for (const list of document.querySelectorAll("select.stations")) {
      list.selectedIndex = 0; // a reloaded page would keep the last choice
      list.addEventListener("change", () => this.chooseStations(list.value));
    }
  }

  connectEvents() {
    const list = $("events");
    const addPage = () => {
      const shown = list.children.length;
      list.append(...this.events.slice(shown, shown + EVENTS_PER_PAGE).map((event) => this.entryOf(event)));
      $("more").hidden = list.children.length === this.events.length;
    };
    const sort = () => {
      const largestFirst = $("sorting").value === "size";
      this.events.sort((one, other) => (largestFirst && bySize(one, other)) || one.start - other.start);
      list.replaceChildren();
      addPage();
    };
    $("event-count").textContent = figure(this.events.length);
    $("calm").hidden = this.events.length > 0;
    $("sorting").hidden = this.events.length < 2;
    $("sorting").addEventListener("change", sort);
    $("more").addEventListener("click", () => {
      const shown = list.children.length;
      addPage();
      list.children[shown].firstChild.focus();
    });
    list.addEventListener("keydown", (event) => {
      const entry = event.target.parentElement;
      const next = { ArrowDown: entry.nextSibling, ArrowUp: entry.previousSibling }[event.key];
      if (!next) return;
      event.preventDefault();
      next.firstChild.focus();
      next.firstChild.click();
    });
    sort();
  }

  /** The list is one stop for the Tab key; the arrow keys move within it. */
  entryOf(event) {
    const { run } = this;
    const button = element("button");
    button.tabIndex = event === this.events[0] ? 0 : -1;
    button.append(
      element("b", eventTitle(run, event)),
      element("b", timeText(run, event.amount), "bad"),
      element("span", unitText(run, event.unit)),
      element("span", `at ${timeText(run, event.start)}`),
    );
    button.addEventListener("click", () => {
      for (const other of $("events").querySelectorAll("[tabindex='0']")) {
        other.tabIndex = -1;
        other.removeAttribute("aria-current");
      }
      button.tabIndex = 0;
      button.setAttribute("aria-current", "true");
      this.jumpTo(event);
    });
    const entry = element("li");
    entry.append(button);
    return entry;
  }

  connectPage() {
    connectTips();
    for (const [name, printing] of [
      ["beforeprint", true],
      ["afterprint", false],
    ]) {
      addEventListener(name, () => {
        Picture.printing = printing;
        for (const picture of Picture.all) picture.paintNow();
      });
    }
  }
}

Promise.all(["trace", "orders"].map((id) => $(id) && unpack($(id).textContent))).then(([trace, orders]) => {
  if (trace) window.report = new Report(new Run(trace));
  if (orders) connectSearch(orders, window.report ?? null);
  document.body.classList.add("ready");
});
