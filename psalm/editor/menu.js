// The bar along the top: undo, examples, the report, the parts and saving. Also the edge that shares out the width.

import { byId, found, html } from "../page/dom.js";
import { make } from "./exporting.js";
import { complain, dialog, tell } from "./notices.js";
import { ask } from "./server.js";

/** @import {SpecFile} from "./file.js" */
/** @import {Work} from "./work.js" */

/** @param {Work} work */
async function chooseExample(work) {
  /** @type {{examples: {name: string, title: string}[]}} */
  const { examples } = await ask("examples");
  const buttons = examples.map(({ name, title }) => html("button", { value: name }, html("b", {}, name), html("small", {}, title)));
  const filter = html("input", { type: "search", placeholder: "Filter, as in: slider", "aria-label": "Filter", autofocus: "" });
  filter.addEventListener("input", () => buttons.forEach((node) => (node.hidden = !node.textContent?.toLowerCase().includes(filter.value.toLowerCase()))));
  filter.addEventListener("keydown", (event) => event.key === "Enter" && (event.preventDefault(), buttons.find((node) => !node.hidden)?.click()));
  const name = await dialog("Start from an example", filter, html("div", { id: "gallery" }, ...buttons));
  if (!name) return;
  const hadWork = work.view?.assembly || work.view?.asks;
  work.replace({ text: (await ask("example", { name })).text }, { isNew: true });
  if (hadWork) tell("The example has taken the place of your spec in the editor. Undo brings yours back.");
}

function bindDivider() {
  const divider = byId("divider");
  divider.addEventListener("pointerdown", ({ pointerId }) => divider.setPointerCapture(pointerId));
  divider.addEventListener("pointermove", ({ buttons, clientX }) => {
    if (buttons) document.body.style.setProperty("--side", `${Math.min(Math.max(innerWidth - clientX, 320), innerWidth - 420)}px`);
  });
}

/** @type {(work: Work, file: SpecFile) => void} */
export function bindMenu(work, file) {
  const examples = () => chooseExample(work).catch(complain);
  const actions = {
    undo: () => work.go(-1),
    redo: () => work.go(1),
    examples,
    "start-example": examples,
    report: () => make(work, "report"),
    build: () => make(work, "build"),
    save: () => file.save(),
  };
  for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
  work.on("history", () => {
    found("undo", HTMLButtonElement).disabled = !work.history.canGo(-1);
    found("redo", HTMLButtonElement).disabled = !work.history.canGo(1);
  });
  document.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.altKey || document.querySelector("dialog")) return;
    /** @type {Record<string, () => unknown>} */
    const keys = { s: actions.save, y: actions.redo, z: event.shiftKey ? actions.redo : actions.undo };
    const [key, { target }] = [event.key.toLowerCase(), event];
    const isMidEntry = target instanceof HTMLInputElement && target.type === "text" && target.value !== target.defaultValue;
    if (!keys[key] || (isMidEntry && key !== "s")) return;
    event.preventDefault();
    if (isMidEntry) target.blur();
    keys[key]();
  });
  bindDivider();
}
