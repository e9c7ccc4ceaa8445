// Undo and redo: the versions that the document has had.

/** @import {Version} from "./types.js" */

const MOST_VERSIONS = 500;
const PAUSE_IN_TYPING = 1000;

export class History {
  #typedAt = -Infinity;

  /** @param {Version[]} versions */
  constructor(versions, index = versions.length - 1) {
    this.versions = versions;
    this.index = index;
  }

  get now() {
    return this.versions[this.index];
  }

  /**
   * Keys typed without a pause make one version.
   * @param {Partial<Version>} change
   */
  add(change, isTyped = false) {
    const version = { ...this.now, ...change };
    if (version.text === this.now.text && version.picture === this.now.picture) return;
    const goesOn = isTyped && performance.now() - this.#typedAt < PAUSE_IN_TYPING;
    this.versions = [...this.versions.slice(0, this.index + (goesOn ? 0 : 1)), version].slice(-MOST_VERSIONS);
    this.index = this.versions.length - 1;
    this.#typedAt = isTyped ? performance.now() : -Infinity;
  }

  /** @param {number} steps */
  canGo(steps) {
    return this.index + steps in this.versions;
  }

  /** @param {number} steps */
  go(steps) {
    if (this.canGo(steps)) this.index += steps;
    this.#typedAt = -Infinity;
  }
}
