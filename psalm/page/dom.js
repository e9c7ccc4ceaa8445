// Making elements. Text only ever enters the page as text nodes, so no name can become markup.

/** @import {Place} from "./types.js" */
/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {T} node
 * @param {Attributes} attributes
 * @param {(Node | string)[]} [children]
 */
export function filled(node, attributes, children = []) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/** @type {<K extends keyof HTMLElementTagNameMap>(tag: K, attributes?: Attributes, ...children: (Node | string)[]) => HTMLElementTagNameMap[K]} */
export const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

/** @type {<K extends keyof SVGElementTagNameMap>(tag: K, attributes?: Attributes, ...children: (Node | string)[]) => SVGElementTagNameMap[K]} */
export const svg = (tag, attributes = {}, ...children) => filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * The page's element of this id, which must be of this kind.
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 */
export function found(id, kind) {
  const node = document.getElementById(id);
  if (node instanceof kind) return node;
  throw new TypeError(`the page has no ${kind.name} called ${id}`);
}

/** @param {string} id */
export const byId = (id) => found(id, HTMLElement);

/**
 * @param {Place} place
 * @returns {place is number[]}
 */
export const exists = (place) => !place.includes(null);

/**
 * Path data through the corners, lifting the pen at each that does not exist.
 * @param {Place[]} corners
 */
export function pathThrough(corners, closed = false) {
  let down = false;
  const moves = corners.map((corner) => {
    const command = down ? "L" : "M";
    down = exists(corner);
    return down ? `${command}${corner[0]} ${corner[1]}` : "";
  });
  return moves.join("") + (closed ? "Z" : "");
}

/** @type {(colour: string, ...children: (Node | string)[]) => HTMLLIElement} */
export const keyEntry = (colour, ...children) => html("li", {}, html("span", { class: "swatch", style: `color:${colour}` }), ...children);

/**
 * Fill a menu, and choose the first of `wanted` that it has.
 * @param {HTMLSelectElement} menu
 * @param {string[]} names
 * @param {(string | undefined)[]} wanted
 */
export function offer(menu, names, wanted) {
  const same = names.length === menu.length && names.every((name, index) => menu.options[index].value === name);
  if (!same) menu.replaceChildren(...names.map((name) => html("option", { value: name }, name)));
  menu.value = wanted.find((name) => name !== undefined && names.includes(name)) ?? names[0] ?? "";
}
