// The project as the server has it, and the changes that the screens make to it.

/**
 * @typedef {{files: Record<string, string>, inputs: Record<string, string[]>}} Setup
 * @typedef {{id: string, name: string, setup: Setup, result: string | null, layout: string | null,
 *   point: number | null}} Alternative
 * @typedef {{setup: Setup, tracing: string | null, alternatives: Alternative[]}} Plan
 * @typedef {{run: number, running: boolean, waited: number, elapsed?: number, fraction?: number,
 *   cost?: string, points?: number, layouts?: number, compiling?: number[], stopping?: boolean,
 *   found?: string, error?: string, warnings?: string[]}} Search
 * @typedef {{revision: number, document: Plan, undoable: boolean, redoable: boolean,
 *   search: Search}} Head
 * @typedef {{name: string, title: string, help: string, table: boolean, value: string | null,
 *   choices: string[], example: string, repeats: boolean, rule: string | null,
 *   usual: boolean, group: string, kinds: string[]}} Field
 * @typedef {{role: string, file: string, sheet: string | null, range: string, pick: string | null,
 *   header: number | null, summary: string, columns: {field: string, column: string}[],
 *   ignored: string[], assumptions: string[], candidates: string[]}} TableReading
 * @typedef {{file: string, sheet: string | null, cell: string}} Place
 * @typedef {{kind: string, summary: string, facilities: string[], locations: string[],
 *   settings: Record<string, string | number | null>, idle: string[]}} Problem
 * @typedef {{role: string, value: string, pick: string}} Offer
 * @typedef {{error: {message: string, place: Place | null, rules: string[][], offers: Offer[]} | null,
 *   problem: Problem | null, readings: TableReading[], warnings: string[], notes: string[]}} Reading
 */

const GONE =
  "The app has ended, so nothing more can be saved. Start it again, and open its new address.";
const STALE = 409;
export const SITE = "Where things can go";

/** @param {string} path @param {unknown} [body] @param {string} [method] */
export async function ask(path, body, method = body === undefined ? "GET" : "POST") {
  const content = body instanceof Blob ? body : JSON.stringify(body);
  const response = await fetch(path, { method, body: content }).catch(() => null);
  if (!response || response.status === 403) throw new Error(GONE);
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error, { cause: response.status });
  return answer;
}

/** @param {unknown} one @param {unknown} two */
export const same = (one, two) => JSON.stringify(one) === JSON.stringify(two);

/** @type {[{fields: Field[], examples: string[], project: string}, Head]} */
const [forms, first] = await Promise.all([ask("forms"), ask("project")]);

export const project = {
  forms,
  head: first,
  /** How the setup is read, or null while that is being found out. @type {Reading | null} */
  reading: null,
  /** The last problem that could be read, whose names serve to mend one that cannot. @type {Problem | null} */
  problem: null,
  /** Why the last search of this setup failed. */
  failure: "",
  unsaved: 0,
  get setup() {
    return this.head.document.setup;
  },
};

const announce = (name = "changed") => dispatchEvent(new Event(name));
let queue = Promise.resolve();

export async function read() {
  const { setup } = project;
  [project.reading, project.failure] = [null, ""];
  const reading = await ask("reading", { setup }).catch((error) => ({
    ...{ error: { message: error.message, place: null, rules: [], offers: [] }, problem: null },
    ...{ readings: [], warnings: [], notes: [] },
  }));
  if (!same(setup, project.setup)) return;
  project.reading = reading;
  project.problem = reading.problem ?? (Object.keys(setup.inputs).length ? project.problem : null);
  announce();
}

/** @param {Head} head */
export function adopt(head) {
  const before = project.head;
  if (head.revision < before.revision) return;
  project.head = head;
  if (!same(head.document.setup, before.document.setup)) read();
  announce("searched");
  if (head.revision !== before.revision) announce();
}

/** Runs what saves something, after all that was asked for before it. @param {() => Promise<unknown>} work */
export function saving(work) {
  project.unsaved++;
  announce("saving");
  const done = queue.then(work).finally(() => {
    project.unsaved--;
    announce("saving");
  });
  queue = done.then(Boolean, Boolean).then();
  return done.then(); // a failure that no caller handles is then reported
}

/**
 * Saves an edit, which may first upload files. If a search has only added a layout meanwhile, the
 * edit is made again on top of that. Any other newer work is loaded, and the edit is refused.
 * @param {(plan: Plan) => unknown} edit
 */
export function change(edit) {
  return saving(async function attempt() {
    const { revision, document: before } = project.head;
    const edited = structuredClone(before);
    await edit(edited);
    try {
      adopt(await ask("project", { revision, document: edited }, "PUT"));
    } catch (error) {
      if (/** @type {Error} */ (error).cause !== STALE) throw error;
      adopt(await ask("project"));
      const now = project.head.document;
      const alternatives = now.alternatives.slice(0, before.alternatives.length);
      if (!same({ ...now, alternatives }, before)) throw error;
      await attempt();
    }
  });
}

/** @param {"undo" | "redo"} way */
export const step = (way) =>
  saving(async () => adopt(await ask(way, { revision: project.head.revision })));

/** @param {Blob} content @param {string} name @returns {Promise<{name: string, digest: string}>} */
export const upload = (content, name) => ask(`files?name=${encodeURIComponent(name)}`, content);

/** @param {Setup} setup @param {string} name @param {string[]} values */
export function setInput(setup, name, values) {
  if (values.length) setup.inputs[name] = [...new Set(values)];
  else delete setup.inputs[name];
}

/** @param {Setup} setup @param {string} name @param {(value: string) => boolean} dropped */
export function dropValues(setup, name, dropped) {
  const kept = (setup.inputs[name] ?? []).filter((value) => !dropped(value));
  setInput(setup, name, kept);
}

/** Returns the file that a value picks from, if it is one. @param {string} value */
export const fileOf = (value) => value.split("#")[0];

/** @param {string} name */
export const fieldOf = (name) => /** @type {Field} */ (forms.fields.find((x) => x.name === name));

/** Tells whether an input goes with the problem as it stands. @param {Field} field */
export const applies = ({ name, kinds }) =>
  !project.problem ||
  name in project.setup.inputs ||
  (kinds.includes(project.problem.kind) && !project.problem.idle.includes(name));
