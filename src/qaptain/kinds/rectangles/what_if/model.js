// What a kind supplies to the editor. None of it touches the page.

/** @typedef {number[]} Point x and y. */
/** @typedef {number[]} Rectangle x, y, width and height. It is never changed in place. */
/** @typedef {number[]} Box Left, bottom, right and top. A side is an index into it. */
/** @typedef {{rectangles: Rectangle[], doors: Point[] | null}} Layout */
/** @typedef {{who: number[], text: string, where?: Box}} Breach */
/** @typedef {{rectangles: Rectangle[], words: string}} Edit */

/**
 * What `editor_data` in section.py writes.
 * @typedef {object} Data
 * @property {{name: string, quoted: string, cell: string}[]} names
 * @property {string[]} objectives
 * @property {number[] | null} weights A front has none.
 * @property {number[][][]} flows For each objective, both directions together.
 * @property {Rectangle[][]} answers The solution, or some points of a front.
 * @property {Rectangle[] | null} start
 * @property {number[] | null} startCosts
 * @property {number[] | null} moveCosts
 * @property {number | null} maxMoved
 * @property {number | null} budget
 * @property {import("../../../report/page/ledger.js").Units | null} units
 * @property {string} among
 * @property {boolean} plain Whether savings add up the flows with no weights.
 * @property {number} shown The answer to open first.
 */

/**
 * The distances and the rules.
 * @typedef {object} Model
 * @property {Data} data
 * @property {Layout} answer
 * @property {(rectangles: Rectangle[]) => Layout} completed Chooses the doors.
 * @property {(layout: Layout) => (i: number, j: number) => number} distances
 * @property {(layout: Layout) => Breach[]} breaches
 * @property {Rectangle[]} addedAisles
 */

/**
 * @typedef {object} Drag
 * @property {Point} at Where the pointer is.
 * @property {Point} shift How far it has come.
 * @property {number} reach How far an edge attracts. At 0, nothing snaps or swaps.
 */

/**
 * The changes that can be made to facility i. A way is 1 or -1, along an axis.
 * @typedef {object} Moves
 * @property {(i: number) => string} whyFixed It is empty for one that can move.
 * @property {(layout: Layout, i: number, drag: Drag) => Edit} dragged
 * @property {(layout: Layout, i: number, axis: number, way: number) => Edit} nudged
 * @property {(layout: Layout, i: number, j: number) => Edit} swapped
 * @property {(layout: Layout, i: number) => {label: string, value: number, fixed?: boolean}[]} fields
 * @property {(layout: Layout, i: number, field: number, value: number) => Edit} entered
 * @property {Shaping} [shaping]
 */

/**
 * @typedef {object} Shaping
 * @property {(i: number) => boolean} allows Whether it can be resized, and not only turned.
 * @property {(layout: Layout, i: number, side: number, drag: Drag) => Edit} resized
 * @property {(layout: Layout, i: number, axis: number, way: number) => Edit} stretched
 * @property {(layout: Layout, i: number) => Edit} turned
 */

/**
 * What is drawn besides the facilities.
 * @typedef {object} Scene
 * @property {Box} extent
 * @property {(width: number, height: number) => number[]} scales Pixels a unit, along x and y.
 * @property {{look: string, box: Box, caption?: string}[]} under
 * @property {Box[]} pillars
 * @property {string[]} looks A class for each facility.
 */

/**
 * @typedef {object} Kind
 * @property {Model} model
 * @property {Moves} moves
 * @property {(layout: Layout) => Scene} scene
 * @property {(layout: Layout, moved: number[]) => string[][]} listed The rows of the page's table.
 * @property {(rectangle: Rectangle) => string} [place] Words for the table of what moves.
 */

export {};
