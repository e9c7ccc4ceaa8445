// The shapes of what the server sends: see outline.py, picture.py and tasks.py.

/** @import {Assembly, Design, Point, Study, Table} from "../page/types.js" */

/**
 * @typedef {(string | number)[]} Keys The way from the top of the spec to one of its parts.
 * @typedef {{do: string, [key: string]: unknown}} Edit See gestures.py.
 * @typedef {{text: string, line?: number | null, label?: string, edit?: Edit, tool?: string}} Message
 * @typedef {{x: number, y: number, joint?: string, link?: string}} Spot
 * @typedef {{kind: "joint" | "link", name: string} | {kind: "asked", name: string}} Selection An ask's name is its place.
 * @typedef {{id: string, origin: Point, axis: Point}} Placement A traced picture's own point (x, y) is at origin + axis × (x + iy).
 * @typedef {{text: string, picture: Placement | null}} Version
 * @typedef {{text: string, version: string}} Saved The file as it was last read or written. With no file, the version is empty.
 */

/**
 * @typedef {object} Asked A target, a pose, a curve or a region.
 * @property {"target" | "curve" | "zone" | "pivots" | "envelope"} kind
 * @property {"point" | "curve" | "box" | "polygon" | "circle"} shape
 * @property {Keys} place
 * @property {Keys} base
 * @property {Point[]} points
 * @property {string} label
 * @property {number | null} angle
 * @property {number | null} input
 * @property {string} source
 * @property {number} line
 */

/**
 * @typedef {object} Field A value that can be typed.
 * @property {string} label
 * @property {string} text
 * @property {Edit} edit It is sent with the typed text.
 * @property {string} [group]
 * @property {string} [unit]
 * @property {string} [hint]
 * @property {string[]} [of]
 * @property {Keys} [place]
 * @property {string[] | null} [bounds]
 * @property {boolean} [mayBeFree]
 * @property {boolean} [isWide]
 */

/**
 * @typedef {object} View
 * @property {"sketch" | "loops" | "four_bar" | "none"} form
 * @property {string | null} units
 * @property {Assembly | null} assembly With no `design` it is a still picture, of one step.
 * @property {Design} [design] Only its heading.
 * @property {number} [at]
 * @property {boolean} isHome
 * @property {boolean} isSample
 * @property {boolean} isAssessed
 * @property {boolean} hasMeasures
 * @property {Message[]} missing
 * @property {Message[]} faults
 * @property {string[]} [warnings]
 * @property {string[]} motions
 * @property {{link: string, pin: string | null} | null} driven
 * @property {{name: string, links: string[], room: Point[] | null, line: number | null}[]} joints
 * @property {{name: string, joints: string[], line: number | null}[]} links
 * @property {{joint: string, link: string, guide: string}[]} slides
 * @property {Asked[]} asked
 * @property {Field[]} fields
 * @property {number} free
 * @property {boolean} asks
 * @property {Keys} limits Where the constraints are.
 * @property {string[]} switches Those of them that are on.
 * @property {boolean} hasParts
 * @property {{links: number | null, slides: boolean}} search
 * @property {string} stamp
 */

/**
 * @typedef {{text: string, view?: View, unread?: Message, notes?: string[], made?: ["joint" | "link", string] | null}} Shown
 * @typedef {Partial<Design> & {faults?: Message[], travel?: Assembly, marks?: Assembly["marks"], studies?: Study[], measuresTable?: Table}} Findings
 * @typedef {{name: string, text: string, figures: [string, string][], warnings: string[], assembly: Assembly | null}} Answer
 * @typedef {{name: string, task: string, state: string, text: string, share?: number, seconds: number | null}} Job
 */

export {};
