// Asking the server. The page's own address holds the token, so a relative one carries it.

/** @import {Message} from "./types.js" */

export class Refused extends Error {
  /** @param {Message} why */
  constructor(why) {
    super(why.text);
    this.why = why;
  }
}

export class Unreachable extends Error {}

/**
 * @param {string} request A method of session.py.
 * @param {object} [given]
 * @returns {Promise<any>}
 */
export async function ask(request, given = {}) {
  const options = { method: "POST", credentials: /** @type {const} */ ("omit"), headers: { "Content-Type": "application/json" }, body: JSON.stringify(given) };
  const response = await fetch(request, options).catch(() => null);
  if (!response || response.status === 403) throw new Unreachable();
  if (!response.ok) throw new Refused({ text: await response.text() });
  const answer = await response.json().catch(() => Promise.reject(new Unreachable()));
  if (answer.refusal) throw new Refused(answer.refusal);
  return answer;
}

/** Runs tasks one at a time, in order. */
export class Queue {
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();
  /** @type {{kind: string, task: () => Promise<unknown>} | null} */
  #waiting = null;
  length = 0;

  /** @param {() => void} [onChange] */
  constructor(onChange = () => {}) {
    this.onChange = onChange;
  }

  /**
   * @template T
   * @param {() => Promise<T>} task
   */
  add(task) {
    this.#waiting = null;
    this.length += 1;
    this.onChange();
    const done = this.#last.then(task).finally(() => {
      this.length -= 1;
      this.onChange();
    });
    this.#last = done.catch(() => {});
    return done;
  }

  /**
   * The task takes the place of the last in line, if that is of the same kind and has not begun.
   * @param {string} kind
   * @param {() => Promise<unknown>} task
   */
  latest(kind, task) {
    if (this.#waiting?.kind === kind) return void (this.#waiting.task = task);
    const entry = { kind, task };
    this.add(() => {
      if (this.#waiting === entry) this.#waiting = null;
      return entry.task();
    });
    this.#waiting = entry;
  }
}
