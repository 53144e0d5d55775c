// The twin of the layout's picture, with a button for each facility and each free place.
// Names only ever become text nodes and attributes.

const MOST_LINES = 8;
const TWO_LINES = 34; // the height of a box that can name its location too
const ROOMY_BOXES = 60;

// A layout is held as each facility's box. A location has one box or more, and facilities
// share a box when their location has too few. A target is a facility, a box or a location.
class Board {
  constructor(root, data) {
    const { size, box, points, locations } = data.plan;
    Object.assign(this, { root, data, targets: new Map(), centres: new Map(), looks: [] });
    this.boxesOf = data.locations.map(() => []);
    locations.forEach((place, b) => this.boxesOf[place].push(b));
    root.style.setProperty("--width", size[0]);
    root.style.setProperty("--height", size[1]);
    const dots = box[0] < 20;
    root.classList.toggle("dots", dots);
    root.classList.toggle("crowded", !dots && points.length > ROOMY_BOXES);
    this.flows = svgElement("svg", { class: "flows", viewBox: `0 0 ${size.join(" ")}` });
    this.flows.ariaHidden = true;
    root.append(this.flows);

    this.tables = (data.plan.tables ?? []).map((top, location) => {
      const button = this.button("table", { location });
      this.put(button, `${data.locations[location].name}, any free seat`, ...top);
      return button;
    });
    this.facilities = data.facilities.map(({ name }, facility) =>
      this.button("facility", { facility, name }, element("small", ""), element("span", "", name)),
    );
    this.boxes = locations.map((place, b) => {
      const { name } = data.locations[place];
      const button = this.button("free", { box: b }, element("small", "", name));
      this.put(button, `${name}, free`, ...points[b], ...box);
      return button;
    });
    this.extras = this.boxesOf.map((boxes, location) => {
      const button = this.button("extra", { location }, element("span", "", "+"));
      const [x, y] = points[boxes.at(-1)];
      const side = Math.min(22, box[1]);
      const label = `Add to ${data.locations[location].name}`;
      this.put(button, label, x + box[0] / 2, y + box[1] / 2, side, side);
      return button;
    });
    this.tabStop(this.facilities[0]);
  }

  button(className, target, ...children) {
    const button = element("button", className, ...children);
    button.tabIndex = -1;
    Object.assign(button.dataset, target);
    this.targets.set(button, target);
    return this.root.appendChild(button);
  }

  put(button, label, x, y, w, h) {
    button.title = button.ariaLabel = label;
    button.classList.toggle("low", h < TWO_LINES);
    this.centres.set(button, [x, y, w, h]);
    for (const [name, value] of Object.entries({ x, y, w, h })) {
      button.style.setProperty(`--${name}`, value);
    }
  }

  tabStop(button) {
    if (this.stop) this.stop.tabIndex = -1;
    this.stop = button;
    button.tabIndex = 0;
  }

  assignment(layout) {
    return layout.map((b) => this.data.plan.locations[b]);
  }

  layoutOf(assignment, seats) {
    const taken = this.boxesOf.map(() => 0);
    return assignment.map((place, i) => this.boxesOf[place][seats ? seats[i] : taken[place]++]);
  }

  // Free seats do not count, so the guests on either side of one are neighbours.
  seats(layout) {
    if (!this.data.shape) return null;
    const [seats, taken, at] = [[], this.boxesOf.map(() => 0), this.assignment(layout)];
    for (const i of this.occupants(layout).flat()) seats[i] = taken[at[i]]++;
    return seats;
  }

  // A drop on a facility itself, on its own table or on a full one would do nothing.
  takes(layout, i, target) {
    if (!target || target.facility === i) return false;
    const at = this.assignment(layout);
    const { location } = target;
    return location === undefined || (location !== at[i] && this.hasRoom(at, location));
  }

  occupants(layout) {
    const held = this.boxes.map(() => []);
    layout.forEach((b, i) => held[b].push(i));
    return held;
  }

  // With sizes, any location can be tried: too full a one is then a broken rule.
  hasRoom(assignment, place) {
    const { sizes, capacities } = this.data.rules;
    return sizes !== null || assignment.filter((at) => at === place).length < capacities[place];
  }

  // The layout after a facility is dropped on a target.
  dropped(layout, i, { facility, box, location }) {
    const next = [...layout];
    if (facility !== undefined) {
      [next[i], next[facility]] = [layout[facility], layout[i]];
      return next;
    }
    const held = this.occupants(layout);
    const emptier = (a, b) => (held[b].length < held[a].length ? b : a);
    next[i] = box ?? this.boxesOf[location].reduce(emptier);
    const from = this.data.plan.locations[layout[i]];
    const shared = this.boxesOf[from].find((b) => held[b].length > held[layout[i]].length);
    if (shared !== undefined) next[held[shared].at(-1)] = layout[i];
    return next;
  }

  draw(layout, base, broken, picked) {
    const { plan, facilities, locations } = this.data;
    const [held, at] = [this.occupants(layout), this.assignment(layout)];
    const breaking = new Set(broken.flatMap((rule) => rule.members));
    this.facilities.forEach((button, i) => {
      const [[x, y], [width, height], sharers] = [plan.points[layout[i]], plan.box, held[layout[i]]];
      const strip = height / sharers.length;
      const middle = y - height / 2 + strip * (sharers.indexOf(i) + 0.5);
      const where = locations[at[i]].name;
      const label = `${facilities[i].name}, on ${where}${breaking.has(i) ? ", breaks a rule" : ""}`;
      // Touching every button would have the browser lay hundreds of them out again.
      const look = [label, x, middle, strip, i === picked, at[i] === base[i]].join();
      if (look === this.looks[i]) return;
      this.looks[i] = look;
      this.put(button, label, x, middle, width, strip);
      button.firstChild.textContent = where;
      button.ariaPressed = i === picked;
      button.classList.toggle("changed", at[i] !== base[i]);
      button.classList.toggle("breaking", breaking.has(i));
    });
    this.boxes.forEach((button, b) => button.toggleAttribute("hidden", held[b].length > 0));
    this.extras.forEach((button, place) => {
      const wanted = picked !== null && place !== at[picked];
      const full = this.boxesOf[place].every((b) => held[b].length);
      button.toggleAttribute("hidden", !(wanted && full && this.hasRoom(at, place)));
    });
    for (const button of this.tables) button.hidden = picked === null;
    if (this.stop.hidden) this.tabStop(this.facilities[0]);
    this.flows.replaceChildren(...(picked === null ? [] : this.linesFrom(picked)));
  }

  linesFrom(i) {
    const volume = (j) =>
      this.data.objectives.reduce((sum, { flow }) => sum + Number(flow[i][j]) + Number(flow[j][i]), 0);
    const partners = [...this.facilities.keys()].filter((j) => j !== i && volume(j) > 0);
    partners.sort((a, b) => volume(b) - volume(a));
    const [x1, y1] = this.centres.get(this.facilities[i]);
    return partners.slice(0, MOST_LINES).map((j) => {
      const [x2, y2] = this.centres.get(this.facilities[j]);
      const width = 0.6 + (6 * volume(j)) / volume(partners[0]);
      return svgElement("line", { x1, y1, x2, y2, "stroke-width": width });
    });
  }

  // The nearest button past the edge of another, favouring those straight ahead.
  neighbour(from, [right, down]) {
    const [x, y, width, height] = this.centres.get(from);
    const edge = (right ? width : height) / 2 - 0.5;
    let [best, least] = [from, Infinity];
    for (const [button, [u, v]] of this.centres) {
      const ahead = (u - x) * right + (v - y) * down;
      const score = ahead + 3 * Math.abs((u - x) * down + (v - y) * right);
      if (!button.hidden && ahead > edge && score < least) [best, least] = [button, score];
    }
    return best;
  }
}
