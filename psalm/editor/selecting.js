// The Select tool: drag a joint to change the linkage, a link to move it, or a target, a curve or a region.

import { formatted } from "../page/numbers.js";
import { bearing, distance, minus, over, plus, rounded, times } from "./plane.js";

/** @import {Drag} from "../page/stage.js" */
/** @import {Body, Point} from "../page/types.js" */
/** @import {Picker} from "./picking.js" */
/** @import {Desk, Tool} from "./tools.js" */
/** @import {Asked, Edit, Selection} from "./types.js" */

const LEAST_DRAG = 3;
const MOST_STEPS_AT_ONCE = 45;

/** @implements {Tool} */
export class Select {
  /** @type {(() => void) | null} */
  #cancel = null;

  /** @param {Desk} desk */
  constructor(desk) {
    this.desk = desk;
  }

  hint() {
    const { view, tried } = this.desk.work;
    if (tried) return "Play it, or drag a link. Click another answer to compare: their paths are dashed.";
    if (!view?.assembly) return view?.asked.length ? "Drag a target, a curve or a region. Solve finds a linkage for them." : "";
    return `Drag a joint to change the linkage${view.design ? ", or a link to move it. With Shift, a fixed pivot moves and the links keep their lengths" : ""}.`;
  }

  /** @param {Point} at */
  #under(at) {
    const { picker } = this.desk;
    const [joint, handle] = [picker.joint(at), picker.handle(at)];
    const isHandleFirst = handle && (!joint || distance(at, handle.at) < distance(at, joint.at) - 1e-9 || this.desk.work.selection?.name === String(handle.asked.place));
    if (isHandleFirst) return { handle };
    const body = joint ? undefined : picker.body(at);
    return joint ? { joint } : body ? { body } : { outline: picker.outline(at) };
  }

  /** @param {Point} at */
  hover(at) {
    const { joint, body, handle, outline } = this.#under(at);
    this.desk.stage.element.style.cursor = joint || handle || outline ? "move" : body ? "pointer" : "";
    /** @type {Selection | undefined} */
    const hover = joint ? { kind: "joint", name: joint.name } : body ? { kind: "link", name: body.name } : undefined;
    this.desk.show({ hover });
  }

  /** @param {Point} at */
  press(at) {
    const { work } = this.desk;
    const { joint, body, handle, outline } = this.#under(at);
    const asked = handle?.asked ?? outline;
    work.select(joint ? { kind: "joint", name: joint.name } : body ? { kind: "link", name: body.name } : asked ? { kind: "asked", name: String(asked.place) } : null);
    return joint ? this.#dragJoint(joint, at) : body ? this.#dragLink(body, at) : asked ? this.#dragAsked(asked, handle?.handle ?? null, at) : null;
  }

  escape() {
    if (this.#cancel) this.#cancel();
    else this.desk.work.select(null);
    return true;
  }

  /**
   * A press that hardly moves only selects.
   * @param {Point} from
   * @param {(at: Point, event: PointerEvent, isLast: boolean) => Edit} editAt
   * @returns {Drag}
   */
  #editing(from, editAt) {
    const { work, stage } = this.desk;
    /** @type {ReturnType<typeof work.drag> | undefined} */
    let drag;
    const done = () => {
      this.#cancel = null;
      this.desk.show({});
    };
    const cancel = () => {
      drag?.cancel();
      drag = null;
      done();
    };
    this.#cancel = cancel;
    return {
      move: (at, event) => {
        if (drag === undefined && distance(at, from) * stage.scale > LEAST_DRAG) drag = work.drag();
        drag?.move(editAt(at, event, false));
      },
      end: (at, event) => {
        drag?.end(editAt(at, event, true));
        done();
      },
      cancel,
    };
  }

  /** In a sketch, a joint that is dropped on another link's becomes one pin with it. @type {(joint: Picker["joints"][0], from: Point) => Drag} */
  #dragJoint(joint, from) {
    const { work, picker, player } = this.desk;
    if (!joint.links.includes("frame") && player.playing) player.toggle();
    const mayJoin = work.view?.form === "sketch" && !work.view.design;
    return this.#editing(from, (at, event, isLast) => {
      const options = { except: joint.name, onLinks: false };
      const to = plus(at, minus(joint.at, from));
      const other = mayJoin && !event.altKey ? picker.joint(to, joint.name) : undefined;
      const onto = other?.links.some((link) => joint.links.includes(link)) ? undefined : other;
      const snap = picker.snap(to, event, { ...options, onJoints: Boolean(onto) });
      this.desk.show({ snap, text: onto ? `Join to ${onto.name}` : snap.at.map((part) => formatted(part)).join(", ") });
      return onto && isLast ? { do: "join", joint: joint.name, onto: onto.name } : { do: "move", joint: joint.name, to: snap.at, keep_lengths: event.shiftKey };
    });
  }

  /** The input goes along the computed steps for as long as that brings the grabbed point nearer. @type {(body: Body, from: Point) => Drag} */
  #dragLink(body, from) {
    const { picker, player } = this.desk;
    const [origin, axis] = picker.pose(body) ?? [from, [1, 0]];
    const local = over(minus(from, origin), axis);
    return {
      move: (at) => {
        const { travel } = player;
        if (!travel) return;
        const last = travel.input.length - 1;
        /** @param {number} step */
        const gap = (step) => {
          const pose = picker.pose(body, step);
          return pose && picker.assembly?.assembled[step] ? distance(at, plus(pose[0], times(local, pose[1]))) : Infinity;
        };
        let best = player.step;
        for (const way of [1, -1]) {
          for (let [step, count] = [player.step, 0]; count < MOST_STEPS_AT_ONCE; count += 1) {
            const next = travel.turnsFully ? (step + way + last) % last : step + way;
            if (next < 0 || next > last || gap(next) > gap(step) * 1.02) break;
            step = next;
            if (gap(step) < gap(best)) best = step;
          }
        }
        player.stopAt(travel.input[best]);
      },
    };
  }

  /** @type {(asked: Asked, handle: number | "turn" | null, from: Point) => Drag} */
  #dragAsked({ place, points }, handle, from) {
    const { picker, work } = this.desk;
    const held = points[typeof handle === "number" ? handle : 0];
    const others = (work.view?.asked ?? []).flatMap((one) => (one.points.length < 20 ? one.points : [])).filter((point) => distance(point, held) > 0);
    return this.#editing(from, (at, event) => {
      if (handle === "turn") {
        const angle = rounded(bearing(held, at), event.shiftKey ? 15 : 1);
        this.desk.show({ snap: { at, guides: [] }, text: `${formatted(angle)}°` });
        return { do: "move_asked", place, by: [0, 0], angle };
      }
      const snap = picker.snap(plus(at, minus(held, from)), event, { onLinks: false, onJoints: false, others });
      this.desk.show(handle === null ? {} : { snap, text: snap.at.map((part) => formatted(part)).join(", ") });
      return { do: "move_asked", place, handle, by: minus(snap.at, held) };
    });
  }
}
