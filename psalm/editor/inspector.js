// The card of whatever is selected: its name, its values and what can be done with it.

import { byId, html } from "../page/dom.js";
import { Fields } from "./fields.js";
import { button } from "./notices.js";
import { least } from "./picking.js";
import { isTyping } from "./tools.js";

/** @import {Asked, Edit, Field, View} from "./types.js" */
/** @import {Desk} from "./tools.js" */
/** @typedef {{title: string, about: string, fields: Field[], edits: Record<string, Edit>}} Card */

const TITLES = { target: "Target", curve: "Curve of", zone: "Zone:", pivots: "Region of", envelope: "The" };

/** @type {(view: View, kind: string, name: string) => Field[]} */
const fieldsOf = (view, kind, name) => [
  ...(name === "frame" ? [] : [{ label: "Name", text: name, edit: { do: "rename", name }, isWide: true }]),
  ...view.fields.filter(({ of, group }) => of?.includes(name) && (kind === "link" || group !== "Input")).map((field) => ({ ...field, group: undefined })),
];

/** @type {(view: View, name: string) => Card | undefined} */
function jointCard(view, name) {
  const joint = view.joints.find((one) => one.name === name);
  if (!joint) return undefined;
  const [isFixed, slide] = [joint.links.includes("frame"), view.slides.findIndex((one) => one.joint === name)];
  return {
    title: `${isFixed ? "Fixed pivot" : joint.links.length > 1 ? "Pin" : "Point"} ${name}`,
    about: joint.links.length ? `On ${joint.links.join(", ")}` : "On no link",
    fields: fieldsOf(view, "joint", name),
    edits: {
      ...(view.form === "sketch" && { [isFixed ? "Unground" : "Ground"]: { do: "ground", spot: { x: 0, y: 0, joint: name } } }),
      ...(slide >= 0 && { "Remove slide": { do: "remove_slide", rank: slide } }),
      Delete: { do: "remove_joint", joint: name },
    },
  };
}

/** @type {(view: View, name: string) => Card | undefined} */
function linkCard(view, name) {
  const link = view.links.find((one) => one.name === name);
  const isDriven = view.driven?.link === name;
  /** @type {Card["edits"]} */
  const edits = { ...(!isDriven && view.form === "sketch" && { "Drive it": { do: "drive", link: name } }), Delete: { do: "remove_link", link: name } };
  return link && { title: `Link ${name}`, about: `${isDriven ? "The input. " : ""}Carries ${link.joints.join(", ")}`, fields: fieldsOf(view, "link", name), edits };
}

/** @type {(view: View, asked: Asked) => Card} */
function askedCard({ units }, { kind, shape, place, base, points, label, angle, input, source }) {
  /** @type {(name: string, keys: (string | number)[], value: number | null, unit?: string) => Field[]} */
  const field = (name, keys, value, unit = units ?? "") => (value === null ? [] : [{ label: name, text: String(Number(value.toPrecision(10))), unit, edit: { do: "value", place: [...base, ...keys] } }]);
  const [[x, y], second] = points;
  const untimed = place[0] === "synthesis" ? field("At input", ["input"], 0, "").map((one) => ({ ...one, text: "", hint: "any" })) : [];
  const fields = {
    point: () => [...field("x", ["x"], x), ...field("y", ["y"], y), ...field("Angle", ["angle"], angle, "°"), ...(input === null ? untimed : field("At input", ["input"], input, ""))],
    box: () => points.flatMap((corner, rank) => corner.flatMap((part, axis) => field(`Corner ${rank + 1} ${"xy"[axis]}`, [rank, axis], part))),
    circle: () => [...field("Centre x", ["centre", 0], x), ...field("Centre y", ["centre", 1], y), ...field("Radius", ["radius"], second[0] - x)],
    polygon: () => [],
    curve: () => [],
  };
  const about = source ? `From ${source}` : fields[shape]().length ? "" : `${points.length} points. Drag one, or the whole line.`;
  return { title: `${angle === null ? TITLES[kind] : "Pose"} ${label}`, about, fields: source ? [] : fields[shape](), edits: { Delete: { do: "remove_asked", place } } };
}

export class Inspector {
  element = byId("inspector");
  #title = html("h2");
  #about = html("p");
  #actions = html("div", { class: "actions" });
  #edits = "";

  /** @param {Desk} desk */
  constructor(desk) {
    const { work } = desk;
    this.desk = desk;
    this.work = work;
    this.fields = new Fields(html("div"), work);
    this.element.append(this.#title, this.#about, this.fields.element, this.#actions);
    work.on("view selection", () => this.#show());
    work.on("selection", () => this.#place());
    document.addEventListener("keydown", (event) => {
      const edit = ["Delete", "Backspace"].includes(event.key) && !isTyping(event) && !work.isDragging && this.#card()?.edits.Delete;
      if (edit) this.#do(edit);
    });
  }

  #card() {
    const { view, selection } = this.work;
    if (!view || !selection) return undefined;
    const asked = view.asked.find(({ place }) => String(place) === selection.name);
    return selection.kind === "asked" ? asked && askedCard(view, asked) : (selection.kind === "joint" ? jointCard : linkCard)(view, selection.name);
  }

  /** @param {Edit} edit */
  async #do(edit) {
    if ((await this.work.edit(edit)) && edit.do.startsWith("remove")) this.work.select(null);
  }

  /** In the corner where it hides the least. */
  #place() {
    const [{ element }, { picker, stage }] = [this, this.desk];
    if (element.hidden) return;
    const asked = (this.work.view?.asked ?? []).flatMap(({ points }) => points.filter((_, rank) => rank % Math.ceil(points.length / 8) === 0));
    const pixels = [...picker.joints.map(({ at }) => at), ...asked].map((point) => stage.toScreen(point));
    const [width, height] = [element.offsetWidth + 40, element.offsetHeight + 40];
    /** @param {string} corner */
    const hidden = (corner) => pixels.filter(([x, y]) => (corner.includes("left") ? x < width : x > stage.width - width) && (corner.includes("low") ? y > stage.height - height - 40 : y < height)).length;
    element.className = least([element.className, "", "low", "low left"], hidden) ?? "";
  }

  #show() {
    const card = this.#card();
    this.element.hidden = !card;
    if (!card) return;
    [this.#title.textContent, this.#about.textContent] = [card.title, card.about];
    this.fields.load(card.fields);
    if (this.#edits === (this.#edits = JSON.stringify(card.edits))) return;
    this.#actions.replaceChildren(...Object.entries(card.edits).map(([label, edit]) => button(label, () => this.#do(edit))));
  }
}
