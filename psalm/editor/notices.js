// What the page tells the user: passing notes, banners that stay, and questions.

import { byId, html } from "../page/dom.js";
import { Refused, Unreachable } from "./server.js";

/** @typedef {Record<string, () => unknown>} Actions By their labels. */

let timer = 0;

/** @type {(label: string, action: () => unknown, attributes?: Record<string, string>) => HTMLButtonElement} */
export function button(label, action, attributes = {}) {
  const node = html("button", { type: "button", ...attributes }, label);
  node.addEventListener("click", action);
  return node;
}

/** The library's messages start in lower case, as they follow a file's name. @param {string} text */
export const sentence = (text) => text.replace(/^(the|this|that|these|those|there|it|its|an?|no|with|in|from|use|give|pick|mend|finish|loop|between|unknown|only|for)\b/, (word) => word[0].toUpperCase() + word.slice(1)).replace(/[^.?!]$/, "$&.");

/** @type {(kind: string, texts: string[], actions?: Actions) => void} */
export function toast(kind, texts, actions = {}) {
  const node = byId("toast");
  const close = () => (node.hidden = true);
  const buttons = Object.entries(actions).map(([label, action]) => button(label, () => (close(), action()), { class: "primary" }));
  node.replaceChildren(html("div", {}, ...texts.map((text) => html("p", {}, sentence(text)))), ...buttons, button("×", close, { class: "quiet", "aria-label": "Close" }));
  [node.className, node.hidden] = [kind, !texts.length];
  clearTimeout(timer);
  timer = setTimeout(close, 4000 + 50 * texts.join().length + 8000 * buttons.length);
}

/** With no notes, this takes away the last. @param {string[]} notes */
export const tell = (...notes) => toast("note", notes);

/** @type {(error: unknown, actions?: Actions) => void} */
export function complain(error, actions) {
  if (error instanceof Unreachable) showLost(true);
  else if (error instanceof Refused) toast("refusal", [error.message], actions);
  else throw error;
}

/** @type {(id: string, text: string | null, actions?: Actions) => void} */
export function banner(id, text, actions = {}) {
  const old = document.getElementById(id);
  if (old && old.firstChild?.textContent === text && old.childElementCount === Object.keys(actions).length + 1) return;
  old?.remove();
  const buttons = Object.entries(actions).map(([label, action], rank) => button(label, action, rank ? {} : { class: "primary" }));
  if (text) byId("banners").append(html("div", { id, role: "alert" }, html("p", {}, text), ...buttons));
}

/** @param {boolean} isLost */
export const showLost = (isLost) => banner("lost", isLost ? "PSALM has stopped. This browser keeps your work: run psalm edit on the same file, and it comes back." : null);

/**
 * A dialog with a form. It resolves to the value of the button that closes it, which is empty for Cancel.
 * @type {(title: string, ...content: Node[]) => Promise<string>}
 */
export function dialog(title, ...content) {
  const node = html("dialog", { "aria-label": title });
  const close = button("×", () => node.close(""), { class: "quiet", "aria-label": "Cancel" });
  node.append(html("form", { method: "dialog" }, html("h2", {}, title), ...content, close));
  document.body.append(node);
  node.showModal();
  return new Promise((resolve) => node.addEventListener("close", () => (node.remove(), resolve(node.returnValue))));
}

/** @type {(title: string, label: string, value: string, action: string) => Promise<string | null>} */
export async function question(title, label, value, action) {
  const input = html("input", { value, autofocus: "", required: "", spellcheck: "false" });
  const asked = dialog(title, html("label", {}, label, input), html("button", { value: "yes", class: "primary" }, action));
  input.select();
  return (await asked) ? input.value : null;
}
