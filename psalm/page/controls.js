// The buttons, the slider, the readout and the keys that work a player and a stage.

import { html } from "./dom.js";
import { formatted, withUnit } from "./numbers.js";
import { gapsOf } from "./player.js";

/** @import {Player} from "./player.js" */
/** @import {Stage} from "./stage.js" */
/** @import {Assembly, Design, Output, Value} from "./types.js" */

const ZOOM = 1.3;
const SPEEDS = { "¼×": 0.25, "½×": 0.5, "1×": 1, "2×": 2, "4×": 4 };

/** @type {(id: string, text: string, action: () => void, label?: string) => HTMLButtonElement} */
function button(id, text, action, label) {
  const node = html("button", { id, type: "button", ...(label && { "aria-label": label }) }, text);
  node.addEventListener("click", action);
  return node;
}

/** @param {Stage} stage */
export const zoomButtons = (stage) => [
  button("zoom-in", "+", () => stage.move(ZOOM), "Zoom in"),
  button("zoom-out", "−", () => stage.move(1 / ZOOM), "Zoom out"),
  button("fit", "Fit", () => stage.fit()),
];

/** Play, Reverse, the speed and the slider, put at the start of an element. */
export class Transport {
  #scrub = html("input", { id: "scrub", type: "range", step: "any", "aria-label": "Input" });
  #gaps = html("div", { id: "gaps" });
  /** @type {Player["travel"]} */
  #travel = null;

  /**
   * @param {HTMLElement} element
   * @param {Player} player
   */
  constructor(element, player) {
    this.player = player;
    this.play = button("play", "Play", () => player.toggle());
    const speed = html("select", { id: "speed", "aria-label": "Speed" }, ...Object.entries(SPEEDS).map(([text, value]) => html("option", { value }, text)));
    speed.value = "1";
    speed.addEventListener("change", () => (player.speed = Number(speed.value)));
    this.#scrub.addEventListener("input", () => player.stopAt(Number(this.#scrub.value)));
    element.classList.add("transport");
    element.prepend(this.play, button("reverse", "Reverse", () => player.reverse()), speed, html("div", { id: "track" }, this.#gaps, this.#scrub));
  }

  /** Call this whenever the player has changed. */
  show() {
    const { travel, input, playing } = this.player;
    if (travel && travel !== this.#travel) {
      const [low, high] = [travel.input[0], travel.input[travel.input.length - 1]];
      /** @param {number} angle */
      const percent = (angle) => `${(100 * angle) / (high - low)}%`;
      Object.assign(this.#scrub, { min: low, max: high });
      this.#gaps.replaceChildren(...gapsOf(travel).map(([start, stop]) => html("div", { style: `left:${percent(start - low)};width:${percent(stop - start)}` })));
    }
    this.#travel = travel;
    this.#scrub.value = String(input);
    this.play.disabled = this.#scrub.disabled = !travel;
    // Replacing the label under a pressed pointer would swallow the click in some browsers.
    const action = playing ? "Pause" : "Play";
    if (this.play.textContent !== action) this.play.textContent = action;
  }
}

/**
 * The entries of a `dl` of class "readout": the input, an output and the transmission angles at a step.
 * @type {(design: Design, assembly: Assembly, output: Output | undefined, step: number) => HTMLElement[]}
 */
export function readout(design, assembly, output, step) {
  /** @param {Value} angle */
  const degrees = (angle) => (angle === null ? "–" : `${Number(angle.toFixed(1)).toFixed(1)}°`);
  const readings = [
    [design.running, assembly.straight ? `${formatted(assembly.input[step])} ${assembly.inputUnit}` : degrees(assembly.input[step])],
    ...(output?.parts.map((part, index) => [withUnit(`${output.name} ${part}`, output.units[0]), formatted(output.series[0][index][step])]) ?? []),
    ...assembly.transmission.map((angles, loop) => [`Transmission, loop ${design.loops[loop]}`, degrees(angles[step])]),
  ];
  return readings.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value)));
}

/**
 * Space, the arrows, R, +, − and 0, unless the key means something to the control that has the focus.
 * @type {(player: Player, stage: Stage) => void}
 */
export function bindKeys(player, stage) {
  /** @type {Record<string, (event: KeyboardEvent) => void>} */
  const keys = {
    " ": (event) => event.repeat || player.toggle(),
    r: () => player.reverse(),
    "+": () => stage.move(ZOOM),
    "=": () => stage.move(ZOOM),
    "-": () => stage.move(1 / ZOOM),
    0: () => stage.fit(),
    arrowleft: (event) => player.nudge(event.shiftKey ? -10 : -1),
    arrowright: (event) => player.nudge(event.shiftKey ? 10 : 1),
  };
  // Space presses a control that was reached with Tab. One that was clicked has had its turn.
  let clicked = false;
  document.addEventListener("pointerdown", () => (clicked = true), true);
  /** @param {KeyboardEvent} event */
  const belongsToControl = ({ key, target }) => {
    const typed = "textarea, [contenteditable], dialog *, input:not([type=range], [type=checkbox], [type=radio])";
    const own = key !== " " ? `${typed}, select, [type=radio]` : clicked ? typed : `${typed}, select, button, summary, input:not([type=range])`;
    return target instanceof Element && target.matches(own);
  };
  // Some browsers press the button as the key comes up, whatever became of its going down.
  document.addEventListener("keyup", (event) => event.key === " " && !belongsToControl(event) && event.preventDefault());
  document.addEventListener("keydown", (event) => {
    clicked &&= event.key !== "Tab";
    const action = keys[event.key?.toLowerCase()];
    if (!action || belongsToControl(event) || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action(event);
  });
}
