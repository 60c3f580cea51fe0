// What all the pictures share: colours, words and canvases.

const $ = (id) => document.getElementById(id);
const pageStyle = getComputedStyle(document.documentElement);
const COLOR = Object.fromEntries(
  "ink muted grid pale accent trouble help waiting upstream reach running stock"
    .split(" ")
    .map((name) => [name, pageStyle.getPropertyValue(`--${name}`).trim()]),
);
const FONT = pageStyle.fontFamily;
const PRINT_WIDTH = 1000;
const TALLEST_CANVAS = 16000;
const PAUSE_MS = 150;
/** A picture far taller than the screen is painted only this many pixels beyond the screen's edges. */
const OVERHANG = 150;

const FIGURES = new Intl.NumberFormat("en", {
  maximumFractionDigits: 2,
  maximumSignificantDigits: 4,
  roundingPriority: "morePrecision",
});
const figure = (value) => FIGURES.format(Math.abs(value) < 1e-7 ? 0 : value);
const roughly = (value) => figure(value < 100 ? Number(value.toPrecision(2)) : Math.round(value));
const timeText = (run, value) => `${figure(value)} ${run.timeUnit}`.trim();
const unitName = (run, unit) => (run.numbers ? `order ${run.numbers[unit]}` : `unit ${figure(unit + 1)}`);
const unitText = (run, unit) => `${unitName(run, unit)} (${run.modelOf(unit).name})`;
const eventTitle = (run, { cause, station }) => `${run.marks[cause].title} at ${run.stations[station].name}`;

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** Round values from `from` to `to`, about `count` of them. */
function ticks(from, to, count, smallestStep = 0) {
  const rough = (to - from) / Math.max(count, 1);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(smallestStep, [1, 2, 5, 10].find((multiple) => multiple * power >= rough) * power);
  const values = [];
  for (let n = Math.ceil(from / step); n * step <= to; n++) values.push(n * step);
  return values;
}

/** A canvas that is as wide as its place, sharp on any screen, and painted at most once a frame. */
class Picture {
  static all = [];
  static printing = false;

  constructor(canvas) {
    this.canvas = canvas;
    this.pen = canvas.getContext("2d");
    Picture.all.push(this);
    new ResizeObserver(() => this.placeWidth() !== this.width && this.repaint()).observe(
      canvas.parentElement,
    );
    for (const change of ["scroll", "resize"])
      addEventListener(change, () => this.sight && this.repaint(), { passive: true });
  }

  placeWidth() {
    return Picture.printing ? PRINT_WIDTH : Math.max(this.canvas.parentElement.clientWidth, 280);
  }

  repaint() {
    this.askedAt = performance.now();
    // A picture that is scrolled out of sight waits for a pause, and leaves the time to those in sight.
    const whenDue = () => {
      const { top, bottom } = this.canvas.getBoundingClientRect();
      const inSight = top < innerHeight && bottom > 0;
      if (inSight || performance.now() - this.askedAt > PAUSE_MS) this.paintNow();
      else this.frame = requestAnimationFrame(whenDue);
    };
    this.frame ??= requestAnimationFrame(whenDue);
  }

  paintNow() {
    cancelAnimationFrame(this.frame);
    this.frame = undefined;
    this.width = this.placeWidth();
    this.height = this.layOut();
    const ratio = Math.min(Picture.printing ? 2 : devicePixelRatio, TALLEST_CANVAS / this.height);
    const [width, height] = [Math.round(this.width * ratio), Math.round(this.height * ratio)];
    if (this.canvas.width !== width || this.canvas.height !== height)
      Object.assign(this.canvas, { width, height });
    this.pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    this.pen.clearRect(0, 0, this.width, this.height);
    this.pen.textBaseline = "middle";
    const top = this.height > 2 * innerHeight && !Picture.printing && this.canvas.getBoundingClientRect().top;
    this.sight = top === false ? null : [-top - OVERHANG, innerHeight - top + OVERHANG];
    this.paint();
  }

  /** Whether what lies between these heights is worth painting now. */
  shows(top, bottom) {
    return !this.sight || (bottom >= this.sight[0] && top <= this.sight[1]);
  }

  /** A pointer's place in the picture's own coordinates. */
  pointOf(event) {
    const box = this.canvas.getBoundingClientRect();
    const scale = this.width / box.width;
    return { x: (event.clientX - box.left) * scale, y: (event.clientY - box.top) * scale };
  }

  /** Shows `tipOf(point)` under the mouse, and where a finger taps. A tap's tooltip stays until the next. */
  offerTips(tipOf) {
    const { canvas } = this;
    const tell = (event) => showTip(event, tipOf(this.pointOf(event)));
    canvas.addEventListener("pointermove", (event) => (event.buttons ? hideTip() : tell(event)));
    canvas.addEventListener("pointerup", (event) => event.pointerType === "touch" && tell(event));
    canvas.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hideTip());
    canvas.addEventListener("keydown", ({ key }) => key === "Tab" && hideTip());
  }

  /** For the keyboard: shows a tooltip at a place in the picture, and scrolls that place into sight. */
  tipAt(x, y, content) {
    const height = this.canvas.getBoundingClientRect().top + y;
    scrollBy(0, height - clamp(height, 60, innerHeight - 60));
    const box = this.canvas.getBoundingClientRect();
    showTip({ clientX: box.left + x, clientY: box.top + y }, content);
  }

  /** Each station's name as it fits into `roomOf(station)` pixels. No two of them read alike. */
  stationLabels(roomOf) {
    const { pen, run, width } = this;
    const rooms = run.stations.map(roomOf);
    const key = `${width} ${rooms}`;
    if (this.labels?.key !== key) {
      pen.font = `600 12px ${FONT}`;
      const names = run.stations.map(({ name }) => name);
      this.labels = { key, texts: shortNames(names, (text, n) => pen.measureText(text).width <= rooms[n]) };
    }
    return this.labels.texts;
  }

  box(x, y, width, height, color) {
    this.pen.fillStyle = color;
    this.pen.fillRect(x, y, width, height);
  }

  outline(x, y, width, height, color) {
    Object.assign(this.pen, { strokeStyle: color, lineWidth: 2 });
    this.pen.strokeRect(x, y, width, height);
  }

  trace(points) {
    this.pen.beginPath();
    for (const [x, y] of points) this.pen.lineTo(x, y);
  }

  line(points, color, width = 1, dashes = []) {
    Object.assign(this.pen, { strokeStyle: color, lineWidth: width, lineJoin: "round" });
    this.pen.setLineDash(dashes);
    this.trace(points);
    this.pen.stroke();
    this.pen.setLineDash([]);
  }

  /** Writes text, and says whether it did. Text wider than `room` is narrowed or cut if allowed, or left out. */
  text(words, x, y, { color = COLOR.ink, align = "center", size = 12, bold, room, cut, narrow = 1 } = {}) {
    const font = `${bold ? 600 : 400} ${size}px ${FONT}`;
    Object.assign(this.pen, { font, fillStyle: color, textAlign: align });
    if (room !== undefined && narrow * this.pen.measureText(words).width > room) {
      if (!cut) return false;
      words = shortened(words, (text) => this.pen.measureText(text).width <= room);
    }
    this.pen.fillText(words, x, y, narrow < 1 ? room : undefined);
    return true;
  }

  /** A unit's order number, or else its position. A number that is too long is cut to the part that differs. */
  tag(unit, x, y, look) {
    const number = this.run.numbers?.[unit];
    if (!number) return void this.text(`${unit + 1}`, x, y, look);
    look = { ...look, narrow: 0.7 };
    if (this.text(number, x, y, look)) return;
    this.run.tags ??= [];
    this.run.tags[unit] ??= shortNumbers(this.run.numbers, unit);
    this.run.tags[unit].some((tag) => this.text(tag, x, y, look));
  }

  /** An event's mark: a square for an outage, a triangle for shed work, or a cross for a stop's cause. */
  mark({ symbol, color }, x, y) {
    const around = (...corners) => corners.map(([right, down]) => [x + right, y + down]);
    if (symbol === "outage") this.box(x - 3.5, y - 3.5, 7, 7, color);
    else if (symbol === "shed") {
      this.pen.fillStyle = color;
      this.trace(around([-4, -4], [4, -4], [0, 4]));
      this.pen.fill();
    } else for (const rise of [3.5, -3.5]) this.line(around([-3.5, -rise], [3.5, rise]), color, 2.2);
  }

  /** Stretches one row of pixels over a box: far quicker than a rectangle for each. */
  strip(pixels, x, y, width, height) {
    const row = (Picture.row ??= document.createElement("canvas"));
    if (row.width !== pixels.length || row.height !== 1)
      Object.assign(row, { width: pixels.length, height: 1 });
    row
      .getContext("2d")
      .putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), pixels.length), 0, 0);
    this.pen.imageSmoothingEnabled = false;
    this.pen.drawImage(row, x, y, width, height);
  }

  /** The width that a column of row names needs. */
  gutterFor(names) {
    this.pen.font = `600 12px ${FONT}`;
    const widest = Math.max(...names.map((name) => this.pen.measureText(name).width));
    return Math.round(clamp(widest + 14, 44, Math.min(220, 0.3 * this.width)));
  }
}

const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
const pixelOf = (rgb) => new Uint32Array(Uint8ClampedArray.of(...rgb, 255).buffer)[0];

/** For the pixel or two of most spans, this is much quicker than `pixels.fill`. */
function fillPixels(pixels, shade, from, to) {
  for (let column = from; column < to && column < pixels.length; column++) pixels[column] = shade;
}

/** The operation that an arrow, Home or End key leads to, among these stations. */
function stepFrom(run, { station, unit }, key, stations) {
  const row = Math.max(stations.indexOf(station), 0);
  const step = {
    ArrowLeft: [0, -1],
    ArrowRight: [0, 1],
    ArrowUp: [-1, 0],
    ArrowDown: [1, 0],
    Home: [0, -run.units],
    End: [0, run.units],
  }[key];
  if (!step) return null;
  return {
    station: stations[clamp(row + step[0], 0, stations.length - 1)],
    unit: clamp(unit + step[1], 0, run.units - 1),
  };
}
