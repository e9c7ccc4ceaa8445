// The cursor: which input angle is shown, and how it moves while playing.

const DEGREES_A_SECOND = 90;

class Player {
  constructor(onChange) {
    this.onChange = onChange;
    this.playing = false;
    this.direction = 1;
    this.speed = 1;
    this.input = null;
  }

  load(assembly) {
    this.assembly = assembly;
    const { input, start } = assembly;
    const turns = assembly.straight ? 0 : Math.floor((this.input - input[0]) / 360);
    const kept = this.input !== null && [this.input, this.input - 360 * turns].find((angle) => angle >= input[0] && angle <= input.at(-1));
    this.seek(kept === false || kept === undefined ? input[start] : kept);
  }

  /** The computed step nearest to the cursor. Nothing is ever interpolated. */
  get step() {
    const { input } = this.assembly;
    const after = input.findIndex((angle) => angle >= this.input);
    return after > 0 && this.input - input[after - 1] < input[after] - this.input ? after - 1 : after;
  }

  seek(angle) {
    const { input } = this.assembly;
    this.input = Math.min(Math.max(angle, input[0]), input.at(-1));
    this.onChange();
  }

  nudge(steps) {
    const { input, turnsFully } = this.assembly;
    const last = input.length - 1;
    this.pause();
    this.seek(input[turnsFully ? (this.step + steps + last) % last : Math.min(Math.max(this.step + steps, 0), last)]);
  }

  pause() {
    this.playing = false;
    cancelAnimationFrame(this.request);
  }

  toggle() {
    if (this.playing) {
      this.pause();
    } else {
      this.playing = true;
      this.request = requestAnimationFrame((time) => this.tick(time, time));
    }
    this.onChange();
  }

  tick(before, now) {
    const { input, ranges, turnsFully, straight } = this.assembly;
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
    this.seek(angle);
    this.request = requestAnimationFrame((time) => this.tick(now, time));
  }
}
