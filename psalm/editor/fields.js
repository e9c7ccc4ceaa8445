// Values that can be typed, each with its bounds if it is free.

import { html } from "../page/dom.js";
import { button } from "./notices.js";

/** @import {Edit, Field} from "./types.js" */
/** @import {Work} from "./work.js" */

export class Fields {
  #layout = "";
  /** @type {HTMLInputElement[]} */
  #inputs = [];

  /**
   * @param {HTMLElement} element
   * @param {Work} work
   */
  constructor(element, work, hasHeadings = false) {
    this.element = element;
    this.work = work;
    this.hasHeadings = hasHeadings;
    element.classList.add("fields");
  }

  /** The boxes are kept where they can be, so that the focus stays and a drag costs little. @param {Field[]} given */
  load(given) {
    const fields = [...new Set(given.map(({ group }) => group))].flatMap((name) => given.filter(({ group }) => group === name));
    const layout = JSON.stringify(fields.map(({ label, edit, bounds, mayBeFree, unit, hint }) => [label, edit, Boolean(bounds), mayBeFree, unit, hint]));
    if (layout !== this.#layout) {
      const focused = this.element.contains(document.activeElement) && document.activeElement?.getAttribute("aria-label");
      [this.#layout, this.#inputs] = [layout, []];
      this.element.replaceChildren(...fields.flatMap((field, rank) => this.#rows(field, field.group !== fields[rank - 1]?.group)));
      [...this.element.querySelectorAll("input, button")].find((node) => node.getAttribute("aria-label") === focused && node instanceof HTMLElement && (node.focus(), true));
    }
    fields.flatMap(({ text, bounds }) => [text, ...(bounds ?? [])]).forEach((text, rank) => {
      const input = this.#inputs[rank];
      if (input.defaultValue !== text || (input !== document.activeElement && input.value !== text)) input.value = input.defaultValue = text;
    });
  }

  /** @type {(label: string, edit: Edit, hint?: string) => HTMLInputElement} */
  #input(label, edit, hint = "") {
    const input = html("input", { "aria-label": label, placeholder: hint, spellcheck: "false", autocomplete: "off" });
    input.addEventListener("change", async () => {
      const shown = await this.work.edit({ ...edit, text: input.value });
      if (!shown) input.value = input.defaultValue;
      if (shown?.made) this.work.select({ kind: shown.made[0], name: shown.made[1] });
    });
    input.addEventListener("focus", () => input.select());
    input.addEventListener("keydown", ({ key }) => {
      if (key === "Escape") input.value = input.defaultValue;
      if (key === "Escape" || key === "Enter") input.blur();
    });
    this.#inputs.push(input);
    return input;
  }

  /** @type {(field: Field, startsGroup: boolean) => HTMLElement[]} */
  #rows({ group = "", label, edit, unit = "", hint, place = [], bounds, mayBeFree, isWide }, startsGroup) {
    const free = button("Free", () => this.work.edit({ do: "free", places: [place], on: !bounds }), { "aria-pressed": String(Boolean(bounds)), "aria-label": `Free ${label}`, title: "Let synthesis choose it, between bounds" });
    const row = html("div", { class: isWide ? "wide" : "" }, html("span", { title: label }, label), this.#input(label, edit, hint), ...(isWide ? [] : [html("small", {}, unit), mayBeFree ? free : html("i")]));
    const ends = (bounds ? ["min", "max"] : []).map((key) => this.#input(`${label} ${key}`, { do: "value", place: [...place, key] }));
    return [...(startsGroup && this.hasHeadings ? [html("h3", {}, group)] : []), row, ...(bounds ? [html("div", { class: "bounds" }, "from", ends[0], "to", ends[1])] : [])];
  }
}
