// The tooltip, and what it says of an operation.

const MOST_EXTRAS = 8;
let scrolledAtTip = 0;

function showTip({ clientX, clientY, pointerType }, content) {
  const tip = $("tip");
  tip.hidden = !content;
  if (!content) return;
  scrolledAtTip = scrollY;
  const facts = element("dl");
  for (const [name, value, look] of content.facts)
    facts.append(element("dt", name, look), element("dd", value, look));
  tip.replaceChildren(element("strong", content.title), facts);
  tip.style.left = "0"; // At its last place, the screen's edge could squeeze it.
  const { offsetWidth: width, offsetHeight: height } = tip;
  const left = clientX + 16 + width > innerWidth ? clientX - 16 - width : clientX + 16;
  // It must not cover the place that it tells of, nor lie under a finger.
  const above = (pointerType === "touch" || clientY + 20 + height > innerHeight) && clientY > height + 24;
  tip.style.left = `${Math.max(left, 4)}px`;
  tip.style.top = `${clamp(above ? clientY - 20 - height : clientY + 16, 4, innerHeight - height - 4)}px`;
}

const hideTip = () => ($("tip").hidden = true);

function connectTips() {
  addEventListener("keydown", ({ key }) => key === "Escape" && hideTip());
  addEventListener("pointerdown", ({ pointerType }) => pointerType === "touch" && hideTip());
  addEventListener("scroll", () => scrollY === scrolledAtTip || hideTip(), { passive: true });
}

function operationTip(run, { station, unit }) {
  const time = (table) => timeText(run, table[station][unit]);
  const facts = [
    ["Model", run.modelOf(unit).name],
    ...(run.numbers ? [["Position", figure(unit + 1)]] : []),
    ["Arrives", time(run.arrival)],
    ["Starts", time(run.start)],
    ["Ends", time(run.end)],
    ["Leaves", time(run.leaving)],
    ["Work", time(run.work)],
    ...run
      .extrasOf(station, unit)
      .sort((one, other) => other[1] - one[1])
      .slice(0, MOST_EXTRAS)
      .map(([when, amount]) => [`for ${when}`, timeText(run, amount), "part"]),
    ["Lateness", timeText(run, run.lateness(station, unit))],
  ];
  const own = (groups) => groups[station].filter((span) => span.unit === unit);
  const halted = run.buffers.length ? `segment ${run.stations[station].segment + 1}` : "the line";
  for (const { cause, amount } of own(run.eventsAt)) {
    const { tip } = run.marks[cause];
    facts.push([cause === "stopped" ? `${tip} ${halted}` : tip, timeText(run, amount), "bad"]);
  }
  for (const call of own(run.callsAt)) facts.push(["Waits for help", timeText(run, call.amount)]);
  for (const { sharers, row, helper, start, end } of own(run.stintsAt)) {
    const who = sharers > 1 ? `${sharers} utility workers` : (run.pool[row]?.name ?? `Utility worker ${helper + 1}`);
    facts.push([who, `${figure(start)} to ${timeText(run, end)}`]);
  }
  const { name, turns } = run.stations[station];
  if (turns > 1) facts.push(["Worker", `${(unit % turns) + 1} of ${turns}`]);
  return { title: `${unitName(run, unit).replace(/^./, (first) => first.toUpperCase())} at ${name}`, facts };
}
