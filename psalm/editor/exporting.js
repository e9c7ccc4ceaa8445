// The report and the parts, each in a tab of its own.

import { found, html } from "../page/dom.js";
import { complain, dialog, toast } from "./notices.js";
import { ask } from "./server.js";

/** @import {Work} from "./work.js" */

/** @type {Record<string, number[]>} */
const USUAL_SIZES = { mm: [3, 12, 4], cm: [0.3, 1.2, 0.4], m: [0.003, 0.012, 0.004], in: [0.125, 0.5, 0.1875] };
const SIZES = { thickness: "Thickness of the plates", width: "Width of the links", pin: "Diameter of the pins" };

/** Resolves to whether the spec has the sizes of its parts, once the user has been asked for any that it lacks. @param {Work} work */
export async function hasSizes(work) {
  if (work.view?.hasParts) return true;
  const units = work.view?.units ?? "mm";
  const inputs = Object.keys(SIZES).map((name, rank) => html("input", { name, value: USUAL_SIZES[units][rank], required: "" }));
  const labels = Object.values(SIZES).map((text, rank) => html("label", {}, `${text} (${units})`, inputs[rank]));
  const about = html("p", {}, `Links are cut as flat plates and stacked on pins. These sizes go into the spec${work.view?.units ? "" : ", which is then in mm"}.`);
  if (!(await dialog("The sizes of the parts", about, ...labels, html("button", { value: "yes", class: "primary" }, "Use these")))) return false;
  return Boolean(await work.edit({ do: "parts", units, ...Object.fromEntries(inputs.map(({ name, value }) => [name, value])) }));
}

/**
 * The tab is opened at once, since a browser allows that only just after a click.
 * @type {(work: Work, request: "report" | "build") => Promise<void>}
 */
export async function make(work, request) {
  if (!work.view?.design && work.view?.form !== "four_bar") return toast("refusal", ["There is no linkage that moves yet. Draw one, or find one under Solve."]);
  if (request === "build" && !(await hasSizes(work))) return;
  const [node, tab] = [found(request, HTMLButtonElement), open("")];
  tab?.document.body.append(request === "build" ? "Making the parts…" : "Making the report…");
  node.disabled = true;
  try {
    await work.settled();
    const { page, folder, failure, warnings = [] } = await ask(request, { text: work.text });
    const address = new URL(page, location.href).href;
    const isShown = tab && !tab.closed;
    if (isShown) tab.location.href = address;
    if (failure) toast("refusal", [failure], { "Show it": () => open(address) });
    else if (folder || !isShown) toast("note", [folder ? `The parts are in the folder ${folder}, beside the spec.` : "The report is ready.", ...warnings], { "Open it": () => open(address) });
  } catch (error) {
    tab?.close();
    complain(error);
  } finally {
    node.disabled = false;
  }
}
