// The cursor: which input is shown, and how it moves while playing.

/** @import {Assembly} from "./types.js" */
/** @typedef {Pick<Assembly, "input" | "ranges" | "start" | "straight" | "turnsFully">} Travel */

const DEGREES_A_SECOND = 90;

/**
 * The ranges of input that lie between the assembled ones.
 * @param {Travel} travel
 */
export function gapsOf({ input, ranges }) {
  const ends = [0, ...ranges.flat(), input.length - 1].map((step) => input[step]);
  return ends.flatMap((start, index) => (index % 2 === 0 && ends[index + 1] > start ? [[start, ends[index + 1]]] : []));
}

export class Player {
  playing = false;
  direction = 1;
  speed = 1;
  input = NaN;
  /** @type {Travel | null} */
  travel = null;
  #request = 0;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
  }

  /**
   * The cursor stays where it is, if the new travel has that input, and plays on.
   * @param {Travel | null} travel
   */
  load(travel) {
    this.travel = travel;
    if (!travel) return this.pause();
    const { input, start, straight } = travel;
    const turns = straight ? 0 : Math.floor((this.input - input[0]) / 360);
    this.seek([this.input, this.input - 360 * turns].find((angle) => angle >= input[0] && angle <= input[input.length - 1]) ?? input[start]);
  }

  /** The computed step nearest to the cursor. Nothing is ever interpolated. */
  get step() {
    const input = this.travel?.input ?? [];
    const after = input.findIndex((angle) => angle >= this.input);
    return after > 0 && this.input - input[after - 1] < input[after] - this.input ? after - 1 : Math.max(after, 0);
  }

  /** @param {number} angle */
  seek(angle) {
    if (!this.travel) return;
    const { input } = this.travel;
    this.input = Math.min(Math.max(angle, input[0]), input[input.length - 1]);
    this.onChange();
  }

  /** @param {number} angle */
  stopAt(angle) {
    this.pause();
    this.seek(angle);
  }

  /** @param {number} steps */
  nudge(steps) {
    if (!this.travel) return;
    const { input, turnsFully } = this.travel;
    const last = input.length - 1;
    this.stopAt(input[turnsFully ? (this.step + steps + last) % last : Math.min(Math.max(this.step + steps, 0), last)]);
  }

  pause() {
    this.playing = false;
    cancelAnimationFrame(this.#request);
  }

  toggle() {
    if (!this.travel) return;
    if (this.playing) {
      this.pause();
    } else {
      this.playing = true;
      this.#request = requestAnimationFrame((time) => this.#tick(time, time));
    }
    this.onChange();
  }

  reverse() {
    this.direction *= -1;
    if (this.travel) this.onChange();
  }

  /**
   * @param {number} before
   * @param {number} now
   */
  #tick(before, now) {
    if (!this.travel) return;
    const { input, ranges, turnsFully, straight } = this.travel;
    /** @param {number[]} range */
    const away = ([first, last]) => Math.max(input[first] - this.input, this.input - input[last], 0);
    const [low, high] = ranges.reduce((best, range) => (away(range) < away(best) ? range : best)).map((step) => input[step]);
    // A short swing is slowed down, so that it can still be followed.
    const rate = Math.min(straight ? Infinity : DEGREES_A_SECOND, (high - low) / 2) * this.speed;
    let angle = this.input + (this.direction * rate * Math.min(now - before, 100)) / 1000;
    if (turnsFully) {
      angle = low + ((angle - low + 360) % 360);
    } else if (angle >= high || angle <= low) {
      this.direction = angle >= high ? -1 : 1;
      angle = Math.min(Math.max(angle, low), high);
    }
    this.#request = requestAnimationFrame((time) => this.#tick(now, time));
    this.seek(angle);
  }
}
