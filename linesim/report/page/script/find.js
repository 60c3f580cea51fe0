// Finds an order by its number, or by a part of that. `data.py` packs the orders.

const MOST_FOUND = 6;

/** `report` is null if the scenario has no stations. */
function connectSearch({ numbers, models, order, notes }, report) {
  const [form, list] = [$("find"), $("found")];
  const [field, keys] = [form.querySelector("input"), numbers.map((number) => number.toLowerCase())];

  const button = (words, action) => {
    const made = element("button", words);
    made.addEventListener("click", action);
    return made;
  };

  const entryOf = (unit) => {
    const [entry, number, listed] = [element("li"), numbers[unit], document.querySelector(".units").children[unit]];
    const events = report?.events.filter((each) => each.unit === unit) ?? [];
    const event = largest(events);
    const ofSeveral = events.length > 1 ? `, the largest of ${events.length}` : "";
    const facts = [
      order[unit] !== undefined && `${models[order[unit]]}, position ${figure(unit + 1)} of ${figure(order.length)}`,
      Object.hasOwn(notes, number) && notes[number],
      event && `${eventTitle(report.run, event)}: ${timeText(report.run, event.amount)}${ofSeveral}`,
    ];
    entry.append(element("b", number), element("span", facts.filter(Boolean).join(" · ")));
    if (unit >= order.length) return entry; // Dropped orders follow those of the sequence.
    if (report) entry.append(button("Replay", () => report.jumpTo(event ?? { station: report.run.floor[0], unit }, true)));
    if (listed) entry.append(button("Show in the list", () => Object.assign(listed, { tabIndex: -1 }).focus()));
    return entry;
  };

  const search = () => {
    const wanted = field.value.trim().toLowerCase();
    if (!wanted) return list.replaceChildren();
    // A spreadsheet may have dropped a number's leading zeros.
    const rank = (unit) => (keys[unit] === wanted ? 0 : keys[unit].replace(/^0+/, "") === wanted ? 1 : 2);
    const units = [...keys.keys()].filter((unit) => keys[unit].includes(wanted));
    units.sort((one, other) => rank(one) - rank(other));
    list.replaceChildren(...units.slice(0, MOST_FOUND).map(entryOf));
    if (!units.length) list.append(element("li", `No order number contains “${field.value.trim()}”.`));
    if (units.length > MOST_FOUND) list.append(element("li", `and ${figure(units.length - MOST_FOUND)} more`));
  };

  field.addEventListener("input", search);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    list.querySelector("button")?.click();
  });
  form.hidden = false;
  search();
}
