// The document, and what the server makes of it. Every change of the text goes through here.

import { History } from "./history.js";
import { complain, tell } from "./notices.js";
import { Queue, Refused, ask } from "./server.js";

/** @import {Answer, Edit, Findings, Message, Selection, Shown, Version, View} from "./types.js" */

/** In a drag the picture and the charts follow every move, and the text and the panels this often, in ms. */
const WAIT_IN_A_DRAG = 120;

/** Its events are "history", "text", "picture", "view", "findings" and "selection". */
export class Work extends EventTarget {
  history = new History([{ text: "", picture: null }]);
  /** @type {View | null} Of the last text that could be read. */
  view = null;
  /** @type {Message | null} Why the text has no view of its own. */
  unread = null;
  /** @type {Answer | null} It is shown in place of the document, and cannot be edited. */
  tried = null;
  /** @type {Selection | null} */
  selection = null;
  /** @type {Findings} */
  findings = {};
  /** @type {number | null} The input at which it is shown, or null for where a sketch is drawn. */
  at = null;
  /** @type {string | null} */
  motion = null;
  /** Whether the next view is to be fitted to the stage. */
  isNew = true;
  /** Whether the last view should move the cursor, which it should not if the user has since. */
  setsCursor = true;
  /** @type {() => {new?: boolean, unit?: number, output?: string, measures?: boolean}} What the stage and the charts need. */
  needs = () => ({});
  /** @type {(edit: Edit) => boolean} Does any edit that is the page's own, such as going to the drawn position. */
  handles = () => false;
  /** @type {string | null} The text under a drag, which is not yet in the history. */
  #live = null;
  #viewed = "";
  #assessed = "";
  #drags = 0;
  #timer = 0;
  #edits = new Queue(() => this.#showBusy());
  #assessments = new Queue(() => this.#showBusy());

  get text() {
    return this.tried?.text ?? this.#live ?? this.history.now.text;
  }

  get isDragging() {
    return this.#drags > 0;
  }

  get hasFreshView() {
    return this.#viewed === this.text;
  }

  get hasFreshFindings() {
    return this.#assessed === this.#subject;
  }

  get #subject() {
    return JSON.stringify([this.text, this.motion, this.view?.stamp]);
  }

  /** @type {(events: string, listener: () => void) => void} */
  on(events, listener) {
    for (const event of events.split(" ")) this.addEventListener(event, listener);
  }

  /** @param {string} event */
  send(event) {
    this.dispatchEvent(new Event(event));
  }

  #showBusy() {
    document.body.setAttribute("aria-busy", String(this.#edits.length + this.#assessments.length + this.#timer > 0));
  }

  /** Resolves once every edit asked for so far is in the history. */
  settled() {
    return this.#edits.add(async () => {});
  }

  /** @param {Selection | null} selection */
  select(selection) {
    this.selection = selection;
    this.send("selection");
  }

  /** @param {Partial<Version>} change */
  replace(change, { isTyped = false, isNew = false } = {}) {
    this.history.add(change, isTyped);
    if (isNew) [this.isNew, this.at, this.motion, this.selection] = [true, null, null, null];
    this.changed();
  }

  /** @param {number} steps Back to undo, or on to redo. */
  async go(steps) {
    await this.settled();
    if (this.isDragging) return;
    if (!this.tried) this.history.go(steps);
    this.changed();
  }

  changed() {
    this.tried = null;
    this.send("history");
    this.send("text");
    this.refresh();
  }

  /** @param {Answer | null} answer */
  tryOut(answer) {
    [this.tried, this.at, this.selection, this.isNew] = [answer, null, null, true];
    this.send("text");
    this.refresh();
  }

  refresh() {
    this.#edits.latest("refresh", async () => {
      if (this.isDragging) return;
      const { text, at } = this;
      const shown = await this.#show(text, { at }).catch(complain);
      if (shown && text === this.text) this.#take(shown, at === this.at);
      else if (!shown) this.send("stale");
    });
  }

  /**
   * Resolves to what was made, or to nothing if the edit was refused.
   * @param {Edit} edit
   * @returns {Promise<Shown | void>}
   */
  edit(edit) {
    if (this.handles(edit) || this.#isLocked()) return Promise.resolve();
    return this.#edits.add(async () => {
      const { text } = this;
      const shown = await this.#show(text, { edit, at: this.at }).catch((error) => this.refuse(error));
      if (!shown || text !== this.text) return this.send("view");
      this.#commit(shown);
      tell(...(shown.notes ?? []));
      return shown;
    });
  }

  /** Each move is an edit of the text as it was when the drag began, and only the last goes into the history. */
  drag() {
    if (this.#isLocked()) return null;
    const { at } = this;
    /** @type {string[]} */
    let notes = [];
    let isOver = false;
    this.#drags += 1;
    /** @type {(edit: Edit, lean: boolean) => Promise<Shown | void>} */
    const attempt = async (edit, lean) => {
      const base = this.history.now;
      const shown = await this.#show(base.text, { edit, at, lean }).catch((error) => this.refuse(error));
      if (!shown || base !== this.history.now) return;
      if (String(shown.notes) !== String(notes)) tell(...(notes = shown.notes ?? []));
      return shown;
    };
    /** @param {() => Promise<void>} close */
    const finish = (close) => {
      if (isOver) return Promise.resolve();
      isOver = true;
      return this.#edits.add(close);
    };
    return {
      /** @param {Edit} edit */
      move: (edit) => {
        if (isOver) return;
        this.#edits.latest("move", async () => {
          const shown = !isOver && (await attempt(edit, true));
          if (!shown) return;
          this.#live = shown.text;
          this.#take(shown, true);
        });
      },
      /** If the last move is refused, the last that was not stands. @param {Edit} edit */
      end: (edit) =>
        finish(async () => {
          const [shown, text] = [await attempt(edit, false), this.#live ?? this.history.now.text];
          [this.#live, this.#drags] = [null, this.#drags - 1];
          if (shown) this.#commit(shown);
          else this.replace({ text });
        }),
      cancel: () =>
        finish(async () => {
          [this.#live, this.#drags, this.at] = [null, this.#drags - 1, at];
          this.changed();
        }),
    };
  }

  /** @param {unknown} error */
  refuse(error) {
    const edit = error instanceof Refused && error.why.edit;
    complain(error, edit ? { [String(error.why.label)]: () => this.edit(edit) } : {});
  }

  #isLocked() {
    if (this.tried) complain(new Refused({ text: "this is an answer on trial. Take it before you change it." }));
    return Boolean(this.tried);
  }

  /** @type {(text: string, given: object) => Promise<Shown>} */
  #show(text, given) {
    return ask("show", { text, motion: this.motion, ...this.needs(), ...given });
  }

  /** @param {Shown} shown */
  #commit(shown) {
    this.history.add({ text: shown.text });
    this.send("history");
    this.send("text");
    this.#take(shown, true);
  }

  /** @type {(shown: Shown, setsCursor: boolean) => void} */
  #take({ text, view, unread }, setsCursor) {
    this.unread = unread ?? null;
    if (view) {
      [this.view, this.#viewed, this.setsCursor] = [view, text, setsCursor];
      if (setsCursor) this.at = view.isHome ? null : (view.at ?? null);
      if (!view.motions.includes(this.motion ?? "")) this.motion = null;
    }
    this.send("picture");
    if (this.isDragging) this.#timer ||= setTimeout(() => (this.send("text"), this.#tellTheRest()), WAIT_IN_A_DRAG);
    else this.#tellTheRest();
  }

  #tellTheRest() {
    clearTimeout(this.#timer);
    this.#timer = 0;
    this.send("view");
    this.#assess();
    this.#showBusy();
  }

  #assess() {
    if (!this.view?.isAssessed) {
      [this.findings, this.#assessed] = [{}, this.#subject];
      return this.send("findings");
    }
    this.send("findings");
    this.#assessments.latest("assess", async () => {
      const [subject, whole] = [this.#subject, !this.isDragging];
      if (!this.hasFreshView || (this.hasFreshFindings && (this.findings.studies || !whole))) return;
      /** @type {Findings} */
      const found = await ask("assess", { text: this.text, motion: this.motion, whole }).catch((error) => ({ faults: error instanceof Refused ? [error.why] : [] }));
      if (!this.view?.isAssessed) return;
      [this.findings, this.#assessed] = [found, subject];
      this.send("findings");
    });
  }
}
