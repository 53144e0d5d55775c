// The costs and broken rules of a layout, as in costs.py and constraints.py of assignment/model/.
// An integer cost is a BigInt, and any other a Number.

const exponentOf = (value) => Number(value.toExponential().split("e")[1]);

// Integers whole, and fractions to ten digits.
function figure(value) {
  if (typeof value === "bigint") return value.toLocaleString("en");
  const [digits, exponent] = value.toExponential(9).split("e");
  if (exponent >= -4 && exponent < 10) {
    return (value + 0).toLocaleString("en", { maximumSignificantDigits: 10 });
  }
  return `${Number(digits)}e${exponent[0]}${exponent.slice(1).padStart(2, "0")}`;
}

// The difference of two costs, without the digits that are only rounding error.
function difference(cost, base) {
  const change = cost - base;
  if (typeof change === "bigint" || change === 0) return change;
  const digits = 12 + exponentOf(change) - exponentOf(Math.max(Math.abs(cost), Math.abs(base)));
  return digits < 1 ? 0 : Number(change.toPrecision(digits));
}

function costFunction(objective, distances) {
  const number = objective.large ? BigInt : Number;
  const read = (matrix) => matrix?.map((row) => row.map((value) => number(value)));
  const flow = read(objective.flow);
  const distance = read(distances[objective.distance]);
  const placement = read(objective.placement);
  return (at) => {
    let cost = number(0);
    flow.forEach((row, i) => {
      const from = distance[at[i]];
      let share = placement ? placement[i][at[i]] : number(0);
      for (let j = 0; j < row.length; j++) if (row[j]) share += row[j] * from[at[j]];
      cost += share;
    });
    return objective.integral ? BigInt(cost) : cost;
  };
}

function weightedSum(terms, costs) {
  const exact = terms.every((term) => term.integral && typeof costs[term.objective] === "bigint");
  const number = exact ? BigInt : Number;
  const parts = terms.map((term) => number(term.factor) * number(costs[term.objective]));
  return parts.reduce((sum, part) => sum + part);
}

// Returns the number of moves from the start, and their cost.
function movesTo({ start, fees }, at) {
  const movers = [...at.keys()].filter((i) => start && at[i] !== start[i]);
  return [movers.length, movers.reduce((sum, i) => sum + (fees?.[i] ?? 0), 0)];
}

// Returns a function from a layout to its figures: a solution's total, and each objective.
// Each objective includes the moves, unless they are one of their own. Several pay for them once.
function pricing(data) {
  const { objectives, distances, total, versus, fees, wholeFees } = data;
  const functions = objectives.map((objective) => costFunction(objective, distances));
  const plus = (cost, amount) =>
    typeof cost === "bigint" && wholeFees ? cost + BigInt(amount) : Number(cost) + amount;
  return (at) => {
    const [travel, [moves, bill]] = [functions.map((cost) => cost(at)), movesTo(data, at)];
    const paying = (cost, maximize) => (versus ? cost : plus(cost, maximize ? -bill : bill));
    const each = objectives.map(({ name, maximize }, m) => ({ name, maximize, cost: paying(travel[m], maximize) }));
    if (versus) each.push({ name: versus, maximize: false, cost: plus(0n, fees ? bill : moves) });
    if (!total) return each;
    if (!each[1]) return [{ ...total, cost: weightedSum(total.terms, [each[0].cost]) }];
    return [{ ...total, cost: paying(weightedSum(total.terms, travel), total.maximize) }, ...each];
  };
}

// Each PairTest of model/pair_tests.py, for two locations and the distances there and back.
const PAIR_TESTS = {
  SAME: (here, there) => here === there,
  DIFFERENT: (here, there) => here !== there,
  AT_LEAST: (_here, _there, ways, limit) => Math.min(...ways) >= limit,
  AT_MOST: (_here, _there, ways, limit) => Math.max(...ways) <= limit,
};

function holds({ test, members, limit }, at, distance) {
  if (test === "FEW") return members.every((i) => members.filter((j) => at[j] === at[i]).length <= limit);
  const allows = (here, there) => {
    const ways = [Number(distance[here][there]), Number(distance[there][here])];
    return PAIR_TESTS[test](here, there, ways, limit);
  };
  return members.every((i, k) => members.slice(k + 1).every((j) => allows(at[i], at[j])));
}

// Each of the problem's rules that a layout breaks: its text, and the facilities that it concerns.
function breaches({ facilities, locations, rules, distances, shape }, at, seats = null) {
  const broken = [];
  const add = (members, text) => broken.push({ members, text });
  for (const [i, place] of rules.fixed) {
    if (at[i] !== place) add([i], `${facilities[i].quoted} is fixed to ${locations[place].quoted}`);
  }
  const held = locations.map(() => []);
  at.forEach((place, i) => {
    held[place].push(i);
    if (rules.banned?.[i][place]) {
      add([i], `${facilities[i].quoted} is forbidden on ${locations[place].quoted}`);
    }
  });
  const loads = held.map((members) => members.reduce((sum, i) => sum + (rules.sizes?.[i] ?? 1), 0));
  held.forEach((members, place) => {
    const [load, capacity] = [loads[place], rules.capacities[place]];
    if (load <= capacity * (1 + rules.tolerance)) return;
    const first = members.slice(0, 8).map((i) => facilities[i].quoted);
    const who = first.join(", ") + (members.length > 8 ? ` and ${members.length - 8} more` : "");
    const where = locations[place].quoted;
    add(members, `${where} holds only ${figure(capacity)}, but ${who} take ${figure(load)}`);
  });
  rules.atLeast?.forEach((least, place) => {
    if (!loads[place] || loads[place] >= least * (1 - rules.tolerance)) return;
    const asks = `${locations[place].quoted} must hold none or at least ${figure(least)}`;
    add(held[place], `${asks}, but holds ${figure(loads[place])}`);
  });
  for (const rule of rules.between) if (!holds(rule, at, distances[0])) broken.push(rule);
  const areNeighbours = (i, j) => {
    const gap = Math.abs(seats[i] - seats[j]);
    return gap === 1 || (shape === "round" && gap === held[at[i]].length - 1);
  };
  for (const rule of seats ? rules.between : []) {
    const { beside, members } = rule;
    if (!beside || broken.includes(rule)) continue;
    if (!members.slice(1).every((j, k) => areNeighbours(members[k], j))) broken.push(rule);
  }
  return broken;
}

function passedLimits(data, at) {
  const [{ maxMoved, budget }, [moves, bill], texts] = [data, movesTo(data, at), []];
  if (maxMoved !== null && moves > maxMoved) texts.push(`at most ${maxMoved} may move, but ${moves} do`);
  if (budget !== null && bill > budget * (1 + 1e-12)) {
    texts.push(`moving costs ${figure(bill)}, over the budget of ${figure(budget)}`);
  }
  return texts.map((text) => ({ members: [], text }));
}
