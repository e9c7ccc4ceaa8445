// The shapes of what data.py writes. A null stands for NaN.

/**
 * @typedef {number | null} Value
 * @typedef {number[]} Point x and y.
 * @typedef {Value[]} Place x and y, or two nulls where there is no such point.
 * @typedef {{title?: string, headings: string[], rows: string[][]}} Table
 * @typedef {{name: string, unit: string | null, values: Value[], limits?: number[], view?: number[] | null}} Series
 * @typedef {{style: string, corners: Place[]}} Shape
 * @typedef {{name: string, colour: string, origin: number | null, angle: number, shapes: Shape[]}} Body
 * @typedef {{name: string | null, namedAt: Place[] | null, glyphs: (Shape & {poses: (number[] | null)[]})[]}} Load
 * @typedef {{title: string, parts: string[], series: Value[][], speeds: number[] | null, shaded: number[][]}} StudyChart
 * @typedef {{title: string, warnings: string[], charts: StudyChart[], tables: Table[]}} Study
 * @typedef {{title: string, error: Value, costs: [string, Value][]}} Standing
 */

/**
 * @typedef {object} Output A point, a link or a slide.
 * @property {string} name
 * @property {boolean} moves
 * @property {string[]} units
 * @property {string[]} parts
 * @property {Value[][][]} series By rank (displacement, velocity, acceleration), then by part, then by step.
 */

/**
 * @typedef {object} Assembly One way of putting a design together, at each step of its input.
 * @property {number[]} input
 * @property {string} inputUnit
 * @property {boolean} straight
 * @property {number[]} assembled
 * @property {number[][]} ranges The first and last step of each stretch that assembles.
 * @property {boolean} turnsFully
 * @property {number} start
 * @property {Point[]} box
 * @property {number} unit The size of a pivot's symbol.
 * @property {Output[]} outputs The points come first, in their order.
 * @property {Series[]} measures
 * @property {Table} measuresTable
 * @property {Series[]} quantities
 * @property {{name: string, pin: boolean, traced: boolean, moves: boolean}[]} points
 * @property {{text: string, point: number, side: Point}[]} labels
 * @property {Body[]} bodies
 * @property {{direction: number, loads: Load[]}[]} loads
 * @property {Study[]} studies
 * @property {Value[][]} transmission
 * @property {{kind: string, corners: Place[]}[]} regions
 * @property {{name: string, corners: Place[]}[]} curves
 * @property {Place[][]} wantedCurves
 * @property {{number: number | null, at: Place[], ways: Point[] | null}[]} marks What is wanted, then what is achieved.
 */

/**
 * @typedef {object} Design
 * @property {string} name
 * @property {string | null} [file] Where several are compared, and it is not their name.
 * @property {string} title
 * @property {string} facts
 * @property {string | null} units
 * @property {number} direction
 * @property {string[]} warnings
 * @property {string} running
 * @property {(number[] | null)[]} limits
 * @property {string[]} loops
 * @property {string} output
 * @property {Assembly[]} assemblies
 * @property {{input: Value[], errors: {unit: string | null, parts: string[], series: Value[][]}[]}[]} goals
 * @property {{point: string, along: number[], parts: string[], series: Value[][]}[]} distances
 * @property {[string, string][]} summary
 * @property {Standing | null} standing
 * @property {{title: string, value: Value, text: string}[]} objectives
 * @property {Table} requirements
 * @property {boolean} broken
 * @property {string[][]} dimensions
 * @property {string[][]} constraints
 */

/** @typedef {{designs: Design[], tradeOff?: boolean, ofMotions?: boolean, version?: string, error?: string, source?: string}} ReportData */

export {};
