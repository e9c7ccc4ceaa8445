// The file: opening it, saving it, and meeting edits that are made to it outside.

import { byId } from "../page/dom.js";
import { handOver } from "../page/download.js";
import { History } from "./history.js";
import { forget, found, isKept, keep } from "./keeping.js";
import { banner, complain, question, showLost, tell, toast } from "./notices.js";
import { ask } from "./server.js";

/** @import {Job, Saved} from "./types.js" */
/** @import {Work} from "./work.js" */

const POLL_EVERY = 700;

export class SpecFile {
  name = "";
  named = true;
  key = "";
  /** @type {Saved} */
  saved = { text: "", version: "" };
  /** @type {(job: Job | null) => void} */
  onJob = () => {};
  /** @type {string | null} The version outside that the user has been asked about. */
  #met = null;
  #isGone = false;
  /** Counts the saves, so that a poll which crosses one is not taken for an outside edit. */
  #turn = 0;
  #isSaving = false;

  /** @param {Work} work */
  constructor(work) {
    this.work = work;
    addEventListener("beforeunload", (event) => (this.isChanged || this.#isGone) && !isKept() && event.preventDefault());
  }

  get isChanged() {
    return this.work.history.now.text !== this.saved.text;
  }

  async open() {
    const { text, version, ...names } = await ask("read");
    Object.assign(this, names, { saved: { text, version } });
    const kept = await found(this.key);
    const isUnsaved = kept && ![kept.saved.text, text].includes(kept.versions[kept.index].text);
    const fresh = { text, picture: kept?.versions[kept.index].picture ?? null };
    const { work } = this;
    work.history = new History([fresh]);
    if (isUnsaved) {
      this.saved = version ? kept.saved : this.saved;
      work.history = kept.versions.length > 1 ? new History(kept.versions, kept.index) : new History([{ ...fresh, text: kept.saved.text }, ...kept.versions]);
      toast("note", ["Your unsaved work is back."], { "Discard it": () => this.#adopt() });
    } else if (kept && kept.versions[kept.index].text === text) {
      work.history = new History(kept.versions, kept.index);
    }
    work.changed();
    work.on("history", () => this.#keep());
    this.#show();
    this.#watch();
  }

  /** Once the file has gone, all of the text is unsaved. */
  #keep() {
    const { versions, index } = this.work.history;
    this.#show();
    keep(this.key, { versions, index, saved: this.#isGone ? { text: "", version: "" } : this.saved, time: Date.now() });
  }

  #show() {
    const isUnsaved = this.isChanged || this.#isGone;
    byId("file").textContent = this.name;
    byId("saved").textContent = isUnsaved ? "Unsaved changes" : this.saved.version ? "Saved" : "Not saved yet";
    byId("saved").classList.toggle("changed", isUnsaved);
    document.title = `${isUnsaved ? "• " : ""}${this.name} – PSALM`;
  }

  async save() {
    if (this.#isSaving) return;
    this.#isSaving = true;
    await this.#save().catch((error) => complain(error, { "Download it": () => handOver(this.name, [this.work.history.now.text], "text/yaml") }));
    [this.#isSaving, this.#turn] = [false, this.#turn + 1];
  }

  async #save() {
    const name = this.named ? this.name : await question("Save the spec", "Its name, in the folder where PSALM was started", this.name, "Save");
    if (name === null) return;
    await this.work.settled();
    const { text } = this.work.history.now;
    const { conflict, version, notes, ...names } = await ask("save", { text, version: this.saved.version, name });
    if (conflict) {
      toast("refusal", [`Nothing was saved, since ${this.name} has been changed outside the editor.`]);
      return this.#meet();
    }
    if (names.key !== this.key) {
      forget(this.key);
      history.replaceState(null, "", location.pathname.replace(this.key, names.key));
    }
    Object.assign(this, names, { saved: { text, version } });
    this.#isGone = false;
    tell(...notes, ...(this.work.tried ? ["The answer on trial was not saved: take it first."] : []));
    this.work.send("history");
  }

  async #watch() {
    await this.poll().then(() => showLost(false), complain);
    setTimeout(() => this.#watch(), POLL_EVERY);
  }

  async poll() {
    const turn = this.#turn;
    const { version, stamp, job } = await ask("poll");
    this.onJob(job);
    if (document.getElementById("lost")) this.work.refresh();
    if (this.work.isDragging || this.#isSaving || turn !== this.#turn || version === undefined) return;
    if (this.work.view && stamp !== this.work.view.stamp) this.work.refresh();
    if (this.#isGone !== (this.#isGone = !version && Boolean(this.saved.version))) this.#keep();
    if (version === this.saved.version) this.#resolve();
    else if (version && version !== this.#met) {
      this.#met = version; // a file that cannot be read is told of once
      await this.#meet();
    }
  }

  /** With no unsaved work the editor follows the file. With some, the user chooses, and nothing is overwritten. */
  async #meet() {
    const { text, version } = await ask("read");
    await this.work.settled();
    const theirs = { text, version };
    const mine = this.work.history.now.text;
    if (!this.isChanged || text === mine) {
      if (text !== mine) tell(`${this.name} was changed outside the editor, and this is the new version. Undo brings back the old.`);
      return this.#settle(theirs, text);
    }
    if (text === this.saved.text) return this.#settle(theirs, mine);
    this.#met = version;
    const merge = async () => (await ask("merge", { base: this.saved.text, mine: this.work.history.now.text, theirs: text })).text;
    const keepBoth = async () => {
      const both = await merge();
      if (both === null) await this.#meet();
      else this.#settle(theirs, both);
    };
    const canMerge = (await merge()) !== null;
    banner("outside", null);
    banner("outside", `${this.name} was changed outside the editor, and you have unsaved changes${canMerge ? "" : " on the same lines"}.`, {
      ...(canMerge && { "Keep both": () => keepBoth().catch(complain) }),
      "Save mine as a copy": () => this.#saveCopy().catch(complain),
      "Take the file's": () => this.#adopt(),
    });
  }

  async #saveCopy() {
    const { name } = await ask("save_copy", { text: this.work.history.now.text });
    await this.#adopt();
    tell(`Your version is in ${name}.`);
  }

  #adopt() {
    return ask("read").then(({ text, version }) => this.#settle({ text, version }, text), complain);
  }

  /** @type {(saved: Saved, text: string) => void} */
  #settle(saved, text) {
    this.saved = saved;
    this.#resolve();
    this.work.replace({ text });
  }

  #resolve() {
    this.#met = null;
    banner("outside", null);
  }
}
