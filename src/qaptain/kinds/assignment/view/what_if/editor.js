// The editor: its history of layouts, what it says of each, and its controls.

const MOST_RULES = 20;
const MOST_AT_ONCE = 100; // with more facilities, the board is painted before the rest of the page follows
const section = document.getElementById("what-if");
const part = (selector) => section.querySelector(selector);
const control = (name) => part(`[name=${name}]`);

class Editor {
  constructor(data, edits) {
    Object.assign(this, { data, edits, price: pricing(data), board: new Board(part(".board"), data) });
    this.follower = new Follower(data, (at) => breaches(data, at).map((rule) => rule.text));
    this.histories = new Map(); // each point of a front keeps its own
    control("facility").append(...data.facilities.map(({ name }, i) => new Option(name, i)));
    this.open(data.written);
  }

  get layout() {
    return this.history.at(-1);
  }

  // Turns to an answer, given in the problem's own location numbers.
  open({ assignment, seats }) {
    this.answer = assignment.join();
    this.base = assignment.map((place) => this.data.offered.indexOf(place));
    this.baseFigures = this.price(this.base);
    if (!this.histories.has(this.answer)) {
      const edit = this.edits.recall(this.answer);
      this.histories.set(this.answer, [this.board.layoutOf(this.base, seats), ...(edit ? [edit] : [])]);
    }
    this.history = this.histories.get(this.answer);
    this.show("");
  }

  // Keeps the layout, and has the rest of the page show it.
  follow(broken) {
    const { layout: boxes, board, answer } = this;
    if (boxes === this.followed) return;
    this.followed = boxes;
    const [at, edited] = [board.assignment(boxes), boxes.join() !== this.history[0].join()];
    this.edits.keep(answer, edited ? boxes : null, () => this.content());
    const written = !edited && answer === this.data.written.assignment.join();
    const costs = this.price(at).map(({ cost }) => cost);
    const texts = broken.map((rule) => rule.text);
    this.follower.show({ boxes, at, seats: board.seats(boxes), written, edited, costs, broken: texts });
  }

  pick(i) {
    control("facility").value = i;
    const { name } = this.data.facilities[i];
    this.show(`Picked up ${name}. Straight lines mark its largest flows.`, i);
  }

  // Shows what a drop on a button would do.
  aim(button) {
    const target = this.board.targets.get(button);
    if (this.picked === null) return;
    const aimed = this.board.takes(this.layout, this.picked, target) ? button : null;
    if (aimed === this.aimed) return;
    this.mark(aimed);
    if (!aimed) return this.report(this.layout, `Holding ${this.data.facilities[this.picked].name}.`);
    const next = this.board.dropped(this.layout, this.picked, target);
    this.report(next, `If you ${this.describe(this.picked, target, next, "swap", "move")}.`);
  }

  drop(target) {
    const i = this.picked;
    if (this.board.takes(this.layout, i, target)) this.apply(i, target);
    else this.show(`Nothing moved${target?.location === undefined ? "" : ": there is no other free seat there"}.`);
    this.board.facilities[i].focus({ preventScroll: true });
  }

  apply(i, target) {
    const next = this.board.dropped(this.layout, i, target);
    this.history.push(next);
    this.show(`${this.describe(i, target, next, "Swapped", "Moved")}.`);
  }

  undo() {
    if (this.history.length < 2) return;
    this.history.pop();
    this.show("Undone.");
  }

  // A reset is one more step, so that it too can be undone.
  reset() {
    if (this.layout === this.history[0]) return;
    this.history.push(this.history[0]);
    this.show("Reset.");
  }

  describe(i, { facility }, next, swap, move) {
    const { facilities, locations, plan } = this.data;
    return facility === undefined
      ? `${move} ${facilities[i].name} to ${locations[plan.locations[next[i]]].name}`
      : `${swap} ${facilities[i].name} and ${facilities[facility].name}`;
  }

  mark(button) {
    this.aimed?.classList.remove("aimed");
    this.aimed = button;
    button?.classList.add("aimed");
  }

  show(action, picked = null) {
    this.picked = picked;
    this.mark(null);
    const broken = this.report(this.layout, action);
    this.board.draw(this.layout, this.base, broken, picked);
    // Not `disabled`, which would take the focus from a button that has just been pressed.
    control("undo").ariaDisabled = this.history.length < 2;
    control("reset").ariaDisabled = this.layout === this.history[0];
    this.listChanges();
    const { layout } = this;
    const catchUp = () => {
      if (layout !== this.layout) return;
      // What grows or shrinks above must not move the board from under the pointer.
      const top = section.getBoundingClientRect().top;
      this.follow(broken);
      if (action) scrollBy(0, section.getBoundingClientRect().top - top);
      this.listTargets();
    };
    if (action && layout.length > MOST_AT_ONCE) requestAnimationFrame(() => setTimeout(catchUp));
    else catchUp();
  }

  // Shows and speaks a layout's costs and broken rules, and returns the latter.
  report(layout, action) {
    const at = this.board.assignment(layout);
    const figures = this.price(at).map(({ name, maximize, cost }, m) => {
      const change = difference(cost, this.baseFigures[m].cost);
      const verdict = !change ? "" : change > 0 === maximize ? "better" : "worse";
      const remark = verdict ? `${change > 0 ? "+" : ""}${figure(change)}, ${verdict}` : "no change";
      return { name, value: figure(cost), remark, verdict };
    });
    const cards = figures.map(({ name, value, remark, verdict }) => {
      const lines = [element("dd", "", value), element("dd", verdict, remark)];
      return element("div", "", element("dt", "", name), ...lines);
    });
    part(".readout").replaceChildren(...cards);

    const broken = [...breaches(this.data, at, this.board.seats(layout)), ...passedLimits(this.data, at)];
    const texts = broken.slice(0, MOST_RULES).map((rule) => rule.text);
    if (broken.length > MOST_RULES) texts.push(`and ${broken.length - MOST_RULES} more`);
    part(".broken").replaceChildren(...texts.map((text) => element("li", "", text)));
    const count = broken.length === 1 ? "1 rule is" : `${broken.length} rules are`;
    const rules = broken.length ? `${count} broken:` : "No rule is broken.";
    part(".action").textContent = `${action} ${rules}`;
    const costs = figures.map(({ name, value, remark }) => `${name} ${value}: ${remark}.`);
    part(".spoken").textContent = action && [action, ...costs, rules, texts.join("; ")].join(" ");
    return broken;
  }

  listChanges() {
    const { facilities, locations } = this.data;
    const rows = this.board.assignment(this.layout).flatMap((place, i) => {
      if (place === this.base[i]) return [];
      const cells = [facilities[i], locations[this.base[i]], locations[place]];
      return element("tr", "", ...cells.map(({ name }) => element("td", "", name)));
    });
    part(".changes tbody").replaceChildren(...rows);
    part(".changes").hidden = !rows.length;
  }

  listTargets() {
    const { facilities, locations } = this.data;
    const [menu, at] = [control("target"), this.board.assignment(this.layout)];
    const [here, chosen] = [at[control("facility").value], menu.value];
    const moves = locations.flatMap(({ name }, k) =>
      k !== here && this.board.hasRoom(at, k) ? new Option(`Move to ${name}`, `location ${k}`) : [],
    );
    const swaps = facilities.flatMap(({ name }, j) =>
      at[j] !== here || (this.data.shape && j !== Number(control("facility").value)) ? new Option(`Swap with ${name}`, `facility ${j}`) : [],
    );
    for (const option of [...moves, ...swaps]) option.selected = option.value === chosen;
    const group = (label, options) =>
      options.length ? [Object.assign(element("optgroup", "", ...options), { label })] : [];
    menu.replaceChildren(...group("Locations", moves), ...group("Facilities", swaps));
    control("apply").ariaDisabled = !menu.length;
  }

  content() {
    const { facilities, locations, fitsCsv } = this.data;
    const assignment = this.board.assignment(this.layout);
    const cell = (named) => `"${named.cell.replaceAll('"', '""')}"`;
    const seats = this.board.seats(this.layout);
    const seat = (i) => (seats ? `,${seats[i] + 1}` : "");
    const rows = assignment.map((k, i) => `${cell(facilities[i])},${cell(locations[k])}${seat(i)}\r\n`);
    const names = (side) => side.map(({ name }) => name);
    return fitsCsv
      ? [`\ufeff"facility","location"${seats ? ',"seat"' : ""}\r\n`, ...rows]
      : [JSON.stringify({ facilities: names(facilities), locations: names(locations), assignment, seats })];
  }

  save() {
    const file = this.data.fitsCsv ? "what-if.csv" : "what-if.json";
    saveFile(file, this.content());
    this.show(`Saved as ${file}, for --start or evaluate.`);
  }
}

const packed = part("script[type]").textContent;
const ready = unpacked(packed).then((data) => {
  const editor = new Editor(data, new KeptEdits(packed));
  listenToTapsAndKeys(editor.board, editor);
  listenToDrags(editor.board, editor);
  for (const name of ["undo", "reset", "save"]) control(name).onclick = () => editor[name]();
  control("facility").onchange = () => editor.listTargets();
  part("form").onsubmit = (event) => {
    event.preventDefault();
    const [kind, index] = control("target").value.split(" ");
    if (kind) editor.apply(Number(control("facility").value), { [kind]: Number(index) });
  };
  section.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && editor.picked !== null) editor.drop();
    if (event.key === "z" && (event.ctrlKey || event.metaKey)) editor.undo();
  });
  return editor;
});
section.addEventListener("choose", async ({ detail }) => (await ready).open(detail));
