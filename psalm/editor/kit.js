// Each tool: its name, key and icon, what it asks of the user, and the edit that it makes.

import { html } from "../page/dom.js";
import { button, complain, toast } from "./notices.js";
import { spotOf } from "./picking.js";
import { Placing } from "./placing.js";
import { bearing, isInside, outlineOf, rounded } from "./plane.js";
import { Select } from "./selecting.js";
import { Refused } from "./server.js";

/** @import {Manner} from "./placing.js" */
/** @import {Desk, Tool} from "./tools.js" */
/** @import {Asked} from "./types.js" */
/** @typedef {{name: string, key: string, icon: string, tool: Tool, startsGroup?: boolean}} Entry */

const TYPING = "Type a number for an exact one.";
/** @type {(x: number, y: number, r: number) => string} */
const circle = (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
/** @param {string} text */
const refuse = (text) => complain(new Refused({ text }));

/** @param {Desk} desk */
function linkageTools(desk) {
  const { work, picker } = desk;
  /** This is said before the first click, rather than after the last. */
  const isReady = () => {
    if (work.view?.form !== "loops") return true;
    toast("refusal", ["This linkage is written as loops, and links are added, joined and removed only in a sketch."], { "Write it as a sketch": () => work.edit({ do: "as_sketch" }) });
    return false;
  };
  /** @type {(count: number, hints: string[], done: Manner["done"], more?: Partial<Manner>) => Tool} */
  const tool = (count, hints, done, more) => new Placing(desk, { count: () => count, hint: (snaps) => hints[snaps.length], done, isReady, ...more });
  /** @type {Manner["done"]} */
  const point = async ([snap]) => {
    const { selection } = work;
    const link = snap.link ?? (selection?.kind === "link" ? selection.name : picker.body(snap.at, Infinity)?.name);
    if (!link) return refuse("A point rides on a link. Draw one first.");
    const made = (await work.edit({ do: "point", link, spot: spotOf(snap) }))?.made;
    if (made) work.select({ kind: made[0], name: made[1] });
  };
  /** @type {Manner["done"]} */
  const motor = ([{ at, joint }]) => {
    const carriers = picker.joints.find(({ name }) => name === joint)?.links.filter((link) => link !== "frame");
    const link = carriers?.length === 1 ? carriers[0] : (picker.body(at, 20)?.name ?? carriers?.[0]);
    return link ? work.edit({ do: "drive", link, joint }) : refuse("Click the link that is to be driven.");
  };
  /** @type {Manner["done"]} */
  const gears = (snaps) => (snaps.every(({ link }) => link) ? work.edit({ do: "gears", links: snaps.map(({ link }) => link) }) : refuse("Click one link, and then another."));
  /** @type {(name: string) => Manner["done"]} */
  const between = (name) => ([start, end]) => work.edit({ do: name, start: spotOf(start), end: spotOf(end) });
  return {
    link: tool(2, [`Click where the link starts: anywhere, on a joint or on another link. ${TYPING}`, "Click where it ends, or type its length. Shift keeps to 15° steps, and Esc ends the chain."], (snaps) => work.edit({ do: "link", spots: snaps.map(spotOf) }), { chains: true, style: "bar" }),
    ground: tool(1, ["Click a joint to fix it to the frame or to free it, or anywhere for a new fixed pivot."], ([snap]) => work.edit({ do: "ground", spot: spotOf(snap) })),
    point: tool(1, ["Click to add a point whose path is traced. It rides on the selected link, or else the nearest."], point, { isReady: () => true }),
    slide: tool(2, ["Click the joint that is to slide.", "Click along its line on the frame, or type an angle. Or click a link for a slot in that."], between("slide")),
    cylinder: tool(2, ["Click the cylinder's foot. On the bare sheet it is fixed to the frame.", "Click the joint or the link that it pushes."], between("cylinder"), { style: "bar" }),
    motor: tool(1, ["Click the link that drives the rest: a crank, a link on a moving pin, or a slider."], motor),
    gears: tool(2, ["Click the first of two links that turn together.", "Click the second. Then select either to type the ratio."], gears, { snapping: () => ({ onJoints: false }) }),
  };
}

/** Buttons of which one is down. @type {(labels: string[], onChange: () => void) => {element: HTMLElement, chosen: () => string}} */
function choice(labels, onChange) {
  let [chosen] = labels;
  /** @type {HTMLButtonElement[]} */
  const buttons = labels.map((label) => button(label, () => ((chosen = label), show(), onChange())));
  const show = () => buttons.forEach((node) => node.setAttribute("aria-pressed", String(node.textContent === chosen)));
  show();
  return { element: html("span", { class: "choice" }, ...buttons), chosen: () => chosen };
}

/** @param {Desk} desk */
function goalTools(desk) {
  const { work, picker, stage } = desk;
  const selected = () => picker.joints.find(({ name }) => work.selection?.kind === "joint" && name === work.selection.name);
  const point = () => (selected()?.links.includes("frame") ? undefined : selected()?.name);
  const whose = () => point() ?? "the traced point";
  /** @type {Manner["snapping"]} */
  const snapping = (snaps) => ({ onLinks: false, onJoints: false, others: [...snaps.map(({ at }) => at), ...(work.view?.asked ?? []).flatMap(({ shape, points }) => (shape === "point" ? points : []))] });
  /** @type {(kind: () => string, what: () => string, style: string, more: HTMLElement[]) => Tool} */
  const region = (kind, what, style, more) => {
    const shapes = choice(["Box", "Circle", "Polygon"], () => tool.escape());
    const shape = () => /** @type {Asked["shape"]} */ (shapes.chosen().toLowerCase());
    /** @type {Manner["done"]} */
    const done = (snaps) => {
      const points = snaps.map(({ at }) => at).filter((at, rank) => !rank || at !== snaps[0].at);
      const pivots = picker.joints.filter(({ links }) => links.includes("frame") && links.length > 1);
      const within = pivots.filter(({ at }) => isInside(at, outlineOf({ shape: shape(), points })));
      const joint = pivots.find(({ name }) => name === selected()?.name) ?? (within.length === 1 ? within[0] : undefined);
      return work.edit({ do: "region", kind: kind(), shape: shape(), points, joint: joint?.name });
    };
    const hint = () => `${what()} ${shape() === "polygon" ? "Click each corner, and then the first again." : shape() === "box" ? "Drag from corner to corner." : "Drag from its centre."}`;
    /** @type {Placing} */
    const tool = new Placing(desk, { count: () => (shape() === "polygon" ? Infinity : 2), hint, done, shape, style, snapping, options: () => [...more, shapes.element] });
    return tool;
  };
  const zones = choice(["Keep out", "Stay within"], () => desk.prompt());
  const isZone = () => zones.chosen() === "Keep out";
  const pivot = () => (selected()?.links.includes("frame") ? `Where ${selected()?.name} may go.` : "Where pivots may go: draw round one for that alone.");
  return {
    target: new Placing(desk, { count: () => 1, hint: () => `Click each place that ${whose()} must pass, in order. ${TYPING}`, done: ([{ at }]) => work.edit({ do: "target", to: at, point: point() }), snapping }),
    pose: new Placing(desk, {
      count: () => 2,
      hint: (snaps) => (snaps.length ? "Click the way that the body points there, or type an angle." : `Click where ${whose()} must be. Then give the angle of its link there.`),
      done: ([from, to]) => work.edit({ do: "target", to: from.at, angle: rounded(bearing(from.at, to.at), 0.1), point: point() }),
      style: "pose",
      snapping,
    }),
    curve: new Placing(desk, {
      count: () => Infinity,
      hint: (snaps) => (snaps.length ? "Click each corner. Click the first to close the curve, or press Enter to leave it open." : `Draw the path of ${whose()} by hand, or click its corners.`),
      done: (snaps, isFreehand) => work.edit({ do: "curve", points: snaps.map(({ at }) => at), slack: isFreehand ? 0.7 / stage.scale : 0, point: point() }),
      isFreehand: true,
      style: "wanted-curve",
      snapping,
    }),
    zone: region(() => (isZone() ? "zone" : "envelope"), () => (isZone() ? "A place that no link may enter." : "The space that every joint must stay in."), "forbidden", [zones.element]),
    pivots: region(() => "pivots", pivot, "allowed", []),
  };
}

/** @type {(desk: Desk, trace: Tool) => Entry[]} */
export function kit(desk, trace) {
  const [parts, goals] = [linkageTools(desk), goalTools(desk)];
  return [
    { name: "Select", key: "v", icon: "M6 3l12 9-5.5 1.2 3 6-2.5 1.2-3-6L6 18z", tool: new Select(desk) },
    { name: "Link", key: "l", icon: `M7.5 16.5l9-9${circle(5.5, 18.5, 2.5)}${circle(18.5, 5.5, 2.5)}`, tool: parts.link, startsGroup: true },
    { name: "Ground", key: "g", icon: `${circle(12, 6, 2.5)}M10.7 8.3L7 16h10l-3.7-7.7M4 16h16M8 16l-3 4M13 16l-3 4M18 16l-3 4`, tool: parts.ground },
    { name: "Point", key: "p", icon: `M4 19h16L14 7z${circle(14, 6, 1.5)}`, tool: parts.point },
    { name: "Slide", key: "s", icon: `M2 7h20M2 17h20M7 9h10v6H7z${circle(12, 12, 0.7)}`, tool: parts.slide },
    { name: "Cylinder", key: "c", icon: `M2 8.5h11v7H2zM9 8.5v7M9 12h9${circle(20, 12, 2)}`, tool: parts.cylinder },
    { name: "Motor", key: "m", icon: `M19 8a8 8 0 1 0 1 4M19.5 3.5V8H15${circle(12, 12, 2)}`, tool: parts.motor },
    { name: "Gears", key: "e", icon: `${circle(8.5, 13, 6)}${circle(18, 9, 4)}${circle(8.5, 13, 0.7)}${circle(18, 9, 0.7)}`, tool: parts.gears },
    { name: "Target", key: "t", icon: `${circle(12, 12, 6)}M12 2v6M12 16v6M2 12h6M16 12h6`, tool: goals.target, startsGroup: true },
    { name: "Pose", key: "o", icon: `${circle(6, 17, 3)}M8.5 15L20 6M14.5 5.5L20 6l-1.5 5.5`, tool: goals.pose },
    { name: "Curve", key: "u", icon: "M3 17c2-12 7-13 9-5s7 7 9-5", tool: goals.curve },
    { name: "Zone", key: "z", icon: "M4 5h16v14H4zM4 13l8-8M6 19L20 5M14 19l6-6", tool: goals.zone },
    { name: "Pivots", key: "b", icon: `M3 8V4h4M17 4h4v4M21 16v4h-4M7 20H3v-4M12 10l-3 6h6z${circle(12, 9, 1)}`, tool: goals.pivots },
    { name: "Trace", key: "i", icon: `M3 5h18v14H3zM3 16l5-5 5 5 3-3 5 4${circle(16, 9, 1.2)}`, tool: trace, startsGroup: true },
  ];
}
