// The text beside the drawing: a clear text area over a coloured copy of its lines.

import { byId, found, html } from "../page/dom.js";

/** @import {Work} from "./work.js" */

const TOKENS = /((?:^|(?<=\s))#.*)|("[^"]*"|[^\s,:{}[\]#]+)(?=:(?:\s|$))|(?<![\w.-])(-?\d*\.?\d+(?:e[-+]?\d+)?)(?![\w.])|([{}[\],:]+)/g;
const KINDS = ["comment", "key", "number", "sign"];
const MOST_COLOURED = 2000;

/** @param {string} text */
function lineOf(text) {
  const line = html("div");
  let done = 0;
  for (const match of text.length < MOST_COLOURED ? text.matchAll(TOKENS) : []) {
    line.append(text.slice(done, match.index), html("span", { class: KINDS[match.slice(1).findIndex(Boolean)] }, match[0]));
    done = match.index + match[0].length;
  }
  line.append(text.slice(done));
  return line;
}

export class YamlPane {
  area = found("yaml", HTMLTextAreaElement);
  copy = byId("coloured");
  /** @type {string[]} */
  #lines = [];

  /** @param {Work} work */
  constructor(work) {
    this.work = work;
    this.area.addEventListener("input", () => work.replace({ text: this.area.value }, { isTyped: true }));
    this.area.addEventListener("keydown", (event) => this.#onKey(event));
    // The browser's own undo knows nothing of the drawing's changes.
    this.area.addEventListener("beforeinput", (event) => {
      if (!event.inputType.startsWith("history")) return;
      event.preventDefault();
      work.go(event.inputType === "historyUndo" ? -1 : 1);
    });
    work.on("text", () => this.#show());
    work.on("view findings selection", () => this.#mark());
    work.on("selection", () => this.#reveal(this.copy.querySelector(".chosen")));
  }

  #show() {
    const { text, tried } = this.work;
    const { area, copy } = this;
    const isTyped = area.value === text;
    // Only the coloured copy is seen, so the text area can wait for the end of a drag.
    if (!isTyped && !this.work.isDragging) {
      const { selectionStart } = area;
      area.value = text;
      area.selectionStart = area.selectionEnd = selectionStart;
    }
    area.readOnly = Boolean(tried);
    copy.classList.toggle("dragged", this.work.isDragging);
    const [old, lines] = [this.#lines, text.split("\n")];
    let [first, fromEnd] = [0, 0];
    while (first < Math.min(old.length, lines.length) && old[first] === lines[first]) first += 1;
    while (first + fromEnd < Math.min(old.length, lines.length) && old.at(-1 - fromEnd) === lines.at(-1 - fromEnd)) fromEnd += 1;
    const [nodes, known] = [[...copy.children], new Set(old)];
    const isInPlace = old.length === lines.length;
    const fresh = document.createDocumentFragment();
    /** @type {Element | null} */
    let changed = null;
    for (let rank = first; rank < lines.length - fromEnd; rank += 1) {
      if (isInPlace && old[rank] === lines[rank]) continue;
      const node = lineOf(lines[rank]);
      if (node.classList.toggle("fresh", !isTyped && old.length > 0 && !known.has(lines[rank]))) changed ??= node;
      node.addEventListener("animationend", () => node.classList.remove("fresh"));
      if (isInPlace) nodes[rank].replaceWith(node);
      else fresh.append(node);
    }
    copy.insertBefore(fresh, copy.children[first] ?? null);
    for (const node of isInPlace ? [] : nodes.slice(first, old.length - fromEnd)) node.remove();
    [...copy.children].forEach((node, rank) => node.getAttribute("data-line") === `${rank + 1}` || node.setAttribute("data-line", `${rank + 1}`));
    this.#lines = lines;
    if (!this.work.isDragging && !tried) this.#reveal(changed);
  }

  #mark() {
    const { view, unread, findings, selection, hasFreshView, hasFreshFindings } = this.work;
    const faults = unread ? [unread] : [...(view?.faults ?? []), ...((hasFreshFindings && findings.faults) || [])];
    const parts = [...(view?.joints ?? []), ...(view?.links ?? []), ...(view?.asked ?? []).map(({ place, line }) => ({ name: String(place), line }))];
    const chosen = hasFreshView ? parts.filter(({ name }) => name === selection?.name) : [];
    for (const [style, marked] of Object.entries({ faulty: faults, chosen })) {
      for (const node of this.copy.querySelectorAll(`.${style}`)) node.classList.remove(style);
      for (const { line } of marked) this.copy.children[(line ?? 0) - 1]?.classList.add(style);
    }
  }

  /** @param {Element | null} line */
  #reveal(line) {
    const frame = byId("text");
    if (!(line instanceof HTMLElement) || (line.offsetTop >= frame.scrollTop && line.offsetTop + 30 <= frame.scrollTop + frame.clientHeight)) return;
    frame.scrollTop = line.offsetTop - frame.clientHeight / 2;
  }

  /** @param {number} line */
  goTo(line) {
    const start = this.#lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    this.area.focus({ preventScroll: true });
    this.area.setSelectionRange(start, start + (this.#lines[line - 1]?.length ?? 0));
    this.#reveal(this.copy.children[line - 1]);
  }

  /** Enter keeps the indent, and Tab indents with spaces. Escape leaves the text, so that the keys are not trapped. @param {KeyboardEvent} event */
  #onKey(event) {
    const { area } = this;
    if (event.key === "Escape") return area.blur();
    if (area.readOnly || event.shiftKey || event.isComposing || !["Enter", "Tab"].includes(event.key)) return;
    event.preventDefault();
    const line = area.value.slice(area.value.lastIndexOf("\n", area.selectionStart - 1) + 1, area.selectionStart);
    const indent = line.match(/^ */)?.[0] + (line.endsWith(":") ? "  " : "");
    area.setRangeText(event.key === "Tab" ? "  " : `\n${indent}`, area.selectionStart, area.selectionEnd, "end");
    area.dispatchEvent(new Event("input"));
  }
}
