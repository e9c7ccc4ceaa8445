// Puts the editor together.

import { Transport, bindKeys, readout, zoomButtons } from "../page/controls.js";
import { byId, found, html, offer } from "../page/dom.js";
import { Player } from "../page/player.js";
import { Stage } from "../page/stage.js";
import { Checks } from "./checks.js";
import { Fields } from "./fields.js";
import { SpecFile } from "./file.js";
import { Graphs } from "./graphs.js";
import { Inspector } from "./inspector.js";
import { kit } from "./kit.js";
import { bindMenu } from "./menu.js";
import { button, complain } from "./notices.js";
import { Picker } from "./picking.js";
import { Sheet } from "./sheet.js";
import { Solving } from "./solving.js";
import { Desk } from "./tools.js";
import { Trace } from "./trace.js";
import { Work } from "./work.js";
import { YamlPane } from "./yaml.js";

const SYMBOL_PIXELS = 11;
const USUAL_MOTION = "Usual motion";

export const work = new Work();
export const stage = new Stage(found("stage", SVGSVGElement));
const player = new Player(() => follow());
const picker = new Picker(work, stage);
const sheet = new Sheet(work, stage, picker);
const desk = new Desk({ work, stage, picker, sheet, player });
const file = new SpecFile(work);
const trace = new Trace(desk);
const transport = new Transport(byId("transport"), player);
const graphs = new Graphs(work, player);
const solving = new Solving(work);
const dimensions = new Fields(byId("dimension-fields"), work, true);
const motions = found("motion", HTMLSelectElement);
let isLoading = false;
let zooming = 0;

/** The cursor has moved. */
function follow() {
  const { assembly, design, isHome, form } = work.view ?? {};
  const { step } = player;
  transport.show();
  if (!assembly || !design || !player.travel) return byId("readout").replaceChildren();
  if (!isLoading) work.at = step !== assembly.start ? assembly.input[step] : isHome ? null : (work.view?.at ?? null);
  if (step !== stage.step || player.direction !== stage.direction) {
    stage.show(step, player.direction);
    sheet.follow();
  }
  graphs.follow();
  byId("readout").replaceChildren(...readout(design, assembly, undefined, step).slice(0, 1));
  byId("open").hidden = Boolean(assembly.assembled[step]);
  byId("home").hidden = form !== "sketch" || work.at === null;
}

function load() {
  const { view } = work;
  if (!view) return;
  const { assembly, design } = view;
  const box = sheet.box(trace.corners);
  if (!work.isNew) stage.hold();
  if (work.isNew && design) player.direction = design.direction;
  stage.step = assembly?.start ?? 0;
  stage.load(assembly, view.units, solving.rivals);
  stage.box = box;
  if (work.isNew) stage.fit(box);
  [isLoading, work.isNew] = [true, false];
  if (assembly && work.setsCursor && !player.playing) player.input = assembly.input[assembly.start];
  player.load(design ? assembly : null);
  if (!design) [byId("open").hidden, byId("home").hidden] = [true, true];
  if (!design) follow();
  isLoading = false;
  motions.hidden = !view.motions.length;
  offer(motions, [USUAL_MOTION, ...view.motions], [work.motion ?? USUAL_MOTION]);
}

function showDimensions() {
  const { fields = [], form, design } = work.view ?? {};
  dimensions.load(fields.filter(({ group }) => group !== "Formulas" && group !== "Limits"));
  byId("as-loops").hidden = form !== "sketch" || !design;
  byId("as-sketch").hidden = form !== "loops" || !design;
}

/** @param {string} id */
function showTab(id) {
  for (const tab of byId("tabs").children) {
    const panel = String(tab.getAttribute("aria-controls"));
    tab.setAttribute("aria-selected", String(panel === id));
    byId(panel).hidden = panel !== id;
  }
  document.body.dataset.tab = id;
  showDimensions();
}

work.needs = () => ({ ...graphs.needs, new: work.isNew, unit: work.isNew ? undefined : SYMBOL_PIXELS / stage.scale });
work.handles = (edit) => {
  if (edit.do === "home") {
    [work.at, work.motion] = [null, null];
    player.pause();
    work.refresh();
  } else if (edit.do === "solve") {
    showTab("solve");
    solving.begin();
  }
  return ["home", "solve"].includes(edit.do);
};
work.on("picture", load);
work.on("view", () => byId("dimensions").hidden || showDimensions());
file.onJob = (job) => solving.show(job);
// Symbols keep their size on the screen, so after a zoom they are drawn again.
stage.addEventListener("view", () => {
  const unit = work.view?.assembly?.unit;
  clearTimeout(zooming);
  if (unit && work.hasFreshView && Math.abs(Math.log((unit * stage.scale) / SYMBOL_PIXELS)) > 0.2) zooming = setTimeout(() => work.refresh(), 120);
});
motions.addEventListener("change", () => {
  [work.motion, work.at, work.isNew] = [motions.selectedIndex ? motions.value : null, null, true];
  motions.blur();
  work.refresh();
});
for (const tab of byId("tabs").children) tab.addEventListener("click", () => showTab(String(tab.getAttribute("aria-controls"))));
for (const node of document.querySelectorAll("[data-edit]")) node.addEventListener("click", () => work.edit({ do: String(node.getAttribute("data-edit")) }));
for (const node of document.querySelectorAll("[data-take]")) node.addEventListener("click", () => desk.take(String(node.getAttribute("data-take"))));
const snap = button("Snap", () => snap.setAttribute("aria-pressed", String((picker.snaps = !picker.snaps))), { "aria-pressed": "true", title: "To round numbers and in line with other joints. Alt turns it off for a moment" });
byId("zoom").append(snap, html("span", { class: "choice" }, ...zoomButtons(stage)));

new Inspector(desk);
new Checks(desk, new YamlPane(work));
desk.furnish(kit(desk, trace));
bindKeys(player, stage);
bindMenu(work, file);
showTab("checks");
file.open().catch(complain);
