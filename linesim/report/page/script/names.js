// Shortens names and order numbers so that they can still be told apart.

/** An order number must differ from those of this many positions to either side. */
const NEIGHBOURS = 40;

/** The text, cut in the middle until it `fits`. */
function shortened(text, fits) {
  if (fits(text)) return text;
  const letters = [...text];
  const cut = (kept) => [...letters.slice(0, kept - (kept >> 1)), "…", ...letters.slice(letters.length - (kept >> 1))].join("");
  return cut(Math.max(countUpTo(letters.length - 1, (kept) => (fits(cut(kept + 1)) ? 0 : 1), 0), 1));
}

/** How many items all these lists share at their start. */
function sharedStart(lists) {
  const differs = lists[0].findIndex((item, at) => lists.some((list) => list[at] !== item));
  return differs < 0 ? lists[0].length : differs;
}

/** The groups of indices whose texts are equal. */
function alike(texts) {
  const groups = new Map();
  texts.forEach((text, n) => groups.set(text, [...(groups.get(text) ?? []), n]));
  return [...groups.values()].filter((group) => group.length > 1);
}

/**
 * Each name, shortened until `fits(text, index)`. Names that would then read alike lose the words that they
 * share instead. If that is not enough, they get their number in front.
 */
function shortNames(names, fits) {
  const fitted = (n, text, before = "") => before + shortened(text, (cut) => fits(before + cut, n));
  const texts = names.map((name, n) => fitted(n, name));
  for (const group of alike(texts)) {
    const words = group.map((n) => names[n].split(/(?<=[^\p{L}\p{N}])/u));
    const [start, end] = [words, words.map((own) => [...own].reverse())].map(sharedStart);
    const from = (first, own) => {
      const kept = own.slice(first, Math.max(own.length - end, start + 1)).join("").trim();
      return `${first ? "…" : ""}${kept}${end ? "…" : ""}`;
    };
    // One shared word stays if there is room: "…place 5" says more than "…5".
    const roomy = start > 0 && group.every((n, member) => fits(from(start - 1, words[member]), n));
    group.forEach((n, member) => (texts[n] = fitted(n, from(start - roomy, words[member]))));
  }
  for (const n of alike(texts).flat()) texts[n] = fitted(n, names[n], `${n + 1}: `);
  return texts;
}

/** Ever shorter forms of a unit's order number, each of which tells it from its neighbours. */
function shortNumbers(numbers, unit) {
  const near = numbers.slice(Math.max(unit - NEIGHBOURS, 0), unit + NEIGHBOURS + 1);
  const shared = near.length > 1 ? sharedStart(near.map((number) => number.split("").reverse())) : 0;
  const part = (number, letters) => number.slice(0, number.length - shared).slice(-letters);
  const forms = [];
  for (let letters = Math.min(numbers[unit].length - 2, 12); letters >= 3; letters--) {
    const own = part(numbers[unit], letters);
    if (near.filter((number) => part(number, letters) === own).length > 1) break;
    forms.push(`${own.length + shared < numbers[unit].length ? "…" : ""}${own}${shared ? "…" : ""}`);
  }
  return forms;
}
