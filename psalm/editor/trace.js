// A photo or a drawing to trace over. It stays in the browser, and is no part of the spec.

import { found, html, pathThrough, svg } from "../page/dom.js";
import { formatted } from "../page/numbers.js";
import { store, stored } from "./keeping.js";
import { button, complain, question, tell } from "./notices.js";
import { Placing } from "./placing.js";
import { boxOf, distance, minus, plus, times } from "./plane.js";
import { Refused, ask } from "./server.js";

/** @import {Point} from "../page/types.js" */
/** @import {Desk, Tool} from "./tools.js" */
/** @import {Placement} from "./types.js" */
/** @typedef {{box: Point[], image?: string, lines?: Point[][], scaled?: boolean}} Picture */

const MOST_PIXELS = 2000;
const MOST_CORNERS = 24;

/** @type {(file: File) => Promise<string>} */
const dataAddress = (file) =>
  new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), { onload: () => resolve(String(reader.result)), onerror: reject });
    reader.readAsDataURL(file);
  });

/** An SVG is shown only as an image, in which nothing runs. @type {(file: File, units: string | null) => Promise<Picture>} */
async function pictureOf(file, units) {
  const address = await dataAddress(file);
  if (/\.dxf$/i.test(file.name)) {
    const { lines, scaled } = await ask("trace", { name: file.name, content: address.slice(address.indexOf(",") + 1), units });
    return { lines, scaled, box: boxOf(lines.flat()) };
  }
  const image = Object.assign(new Image(), { src: address });
  await image.decode().catch(() => Promise.reject(new Refused({ text: `${file.name} cannot be shown. Use a photo, an SVG or a DXF file.` })));
  const [width, height] = [image.naturalWidth || 1000, image.naturalHeight || 1000];
  const shrink = MOST_PIXELS / Math.max(width, height);
  if (shrink >= 1 || file.type === "image/svg+xml") return { image: address, box: [[0, 0], [width, height]] };
  const canvas = html("canvas", { width: Math.round(width * shrink), height: Math.round(height * shrink) });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return { image: canvas.toDataURL("image/webp", 0.85), box: [[0, 0], [canvas.width, canvas.height]] };
}

/** The corners of a polyline, the ends of a curve, or the centre of a hole. @param {Point[]} line */
function landmarksOf(line) {
  const [[low, high], ends] = [boxOf(line), [line[0], line[line.length - 1]]];
  if (line.length <= MOST_CORNERS) return line;
  return distance(ends[0], ends[1]) < 1e-3 * distance(low, high) ? [times(plus(low, high), [0.5, 0])] : ends;
}

/** @implements {Tool} */
export class Trace {
  /** @type {Map<string, Picture | null>} */
  #pictures = new Map();
  /** @type {string | undefined} */
  #drawn;
  /** @type {Placing | null} */
  #measuring = null;
  #chooser = found("picture", HTMLInputElement);
  #buttons = [
    button("Choose a picture…", () => this.#chooser.click()),
    button("Set its scale", () => this.#measure(false)),
    button("Level it", () => this.#measure(true)),
    button("Remove it", () => this.desk.work.replace({ picture: null })),
  ];

  /** @param {Desk} desk */
  constructor(desk) {
    this.desk = desk;
    this.#chooser.addEventListener("change", () => this.#open(this.#chooser.files?.[0]));
    desk.stage.element.addEventListener("dragover", (event) => event.preventDefault());
    desk.stage.element.addEventListener("drop", (event) => (event.preventDefault(), this.#open(event.dataTransfer?.files[0])));
    desk.work.on("history", () => this.#draw(this.placement));
    desk.picker.landmarks = () => this.#inModel((this.picture?.lines ?? []).flatMap(landmarksOf));
  }

  get placement() {
    return this.desk.work.history.now.picture;
  }

  get picture() {
    const id = this.placement?.id;
    if (id && !this.#pictures.has(id)) {
      const kept = stored("picture");
      this.#pictures.set(id, kept?.id === id ? kept.picture : null);
    }
    return id ? this.#pictures.get(id) : null;
  }

  get corners() {
    return this.#inModel(this.picture?.box ?? []);
  }

  /** @param {Point[]} points */
  #inModel(points) {
    const { origin = [0, 0], axis = [1, 0] } = this.placement ?? {};
    return points.map((point) => plus(origin, times(axis, point)));
  }

  /** @param {File | undefined} file */
  async #open(file) {
    const { work, stage } = this.desk;
    const picture = file && (await pictureOf(file, work.view?.units ?? null).catch(complain));
    this.#chooser.value = "";
    if (!picture) return;
    const [id, [width, height], { x, y }] = [String(Date.now()), minus(picture.box[1], picture.box[0]), stage.camera];
    const size = (0.9 * Math.min(stage.width / width, stage.height / height)) / stage.scale;
    const centred = { origin: minus([x, y], times(plus(picture.box[0], picture.box[1]), [size / 2, 0])), axis: [size, 0] };
    this.#pictures.set(id, picture);
    if (!store("picture", { id, picture })) tell("The picture is too large for the browser to keep, so a reload will lose it.");
    work.isNew = Boolean(picture.scaled);
    work.replace({ picture: { id, ...(picture.scaled ? { origin: [0, 0], axis: [1, 0] } : centred) } });
    this.desk.take("Trace");
    if (!picture.scaled) this.#measure(false);
  }

  /** @param {Placement | null} placement */
  #draw(placement) {
    const [{ backdrop }, { picture }] = [this.desk.sheet, this];
    const id = picture ? placement?.id : undefined;
    if (id !== this.#drawn) {
      const [width, height] = picture?.box[1] ?? [];
      const image = picture?.image && svg("image", { href: picture.image, width, height, transform: `matrix(1 0 0 -1 0 ${height})` });
      const lines = picture?.lines && svg("path", { class: "underlaid", d: picture.lines.map((line) => pathThrough(line)).join("") });
      backdrop.replaceChildren(image || lines || "");
      this.#drawn = id;
    }
    if (placement) backdrop.setAttribute("transform", `matrix(${[...placement.axis, -placement.axis[1], placement.axis[0], ...placement.origin].join(" ")})`);
    this.desk.prompt();
  }

  /** Two points give a known distance, or a line that is to be level. The first of them stays where it is. @param {boolean} levels */
  #measure(levels) {
    const { work, stage } = this.desk;
    const hints = levels ? ["Click one end of a line that should be level.", "Click its right-hand end."] : ["To set the scale, click one end of a length that you know.", "Click its other end."];
    /** @param {{at: Point}[]} snaps */
    const done = async ([{ at: first }, { at: second }]) => {
      this.#measuring = null;
      const [length, [dx, dy], { placement }] = [distance(first, second), minus(second, first), this];
      const typed = levels ? "1" : await question("Set the scale", `The true distance between the two points${work.view?.units ? `, in ${work.view.units}` : ""}`, formatted(length, 4), "Set");
      this.desk.prompt();
      if (typed === null || !placement) return;
      if (!(Number(typed) > 0 && Number(typed) < 1e9)) return complain(new Refused({ text: "Give the distance as a number above 0, such as 250." }));
      const change = levels ? [dx / length, -dy / length] : [Number(typed) / length, 0];
      work.replace({ picture: { ...placement, origin: plus(first, times(change, minus(placement.origin, first))), axis: times(change, placement.axis) } });
      if (!levels) stage.move(1 / change[0], stage.toScreen(first));
    };
    this.#measuring = new Placing(this.desk, { count: () => 2, hint: (snaps) => hints[snaps.length], done, snapping: () => ({ isExact: true }) });
    this.desk.prompt();
  }

  hint() {
    return this.#measuring?.hint() ?? (this.picture ? "Drag the picture to move it. Then draw over it with the other tools." : "Trace over a photo, an SVG or a DXF file. You can also drop one on the sheet.");
  }

  options() {
    return this.#buttons.slice(0, this.picture ? undefined : 1);
  }

  /** @type {Tool["hover"]} */
  hover(at, event) {
    this.#measuring?.hover(at, event);
  }

  /** @type {Tool["press"]} */
  press(from, event) {
    const { placement } = this;
    if (this.#measuring || !placement) return this.#measuring?.press(from, event) ?? null;
    /** @param {Point} at */
    const moved = (at) => ({ ...placement, origin: plus(placement.origin, minus(at, from)) });
    return {
      move: (at) => this.#draw(moved(at)),
      end: (at) => distance(at, from) && this.desk.work.replace({ picture: moved(at) }),
      cancel: () => this.#draw(placement),
    };
  }

  escape() {
    const had = Boolean(this.#measuring);
    this.#measuring = null;
    this.desk.show({});
    this.desk.prompt();
    return had;
  }
}
