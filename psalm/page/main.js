// Joins the drawing, the charts and the controls, and follows the spec while `psalm view` serves it.

const POLL_MILLISECONDS = 300;

class Report {
  constructor() {
    this.chosen = 0;
    this.charts = [];
    this.stage = new Stage(byId("stage"));
    this.player = new Player(() => this.showStep());
    this.bindControls();
  }

  get design() {
    return this.designs[this.chosen];
  }

  get assembly() {
    return this.design.assemblies.at(byId("other").checked ? -1 : 0);
  }

  /** On an error the last good drawing stays, and so do the zoom, the cursor and the choices. */
  load(data) {
    this.version = data.version;
    this.showError(data.error, data.source);
    if (data.error) return;
    if (!this.designs) this.player.direction = data.designs[0].direction;
    this.designs = data.designs;
    this.isTradeOff = data.tradeOff;
    this.isOfMotions = data.ofMotions;
    this.chosen = Math.min(this.chosen, this.designs.length - 1);
    document.querySelector("main").hidden = false;
    this.showComparison();
    this.showDesign();
  }

  showError(message, source = "") {
    byId("error").hidden = !message;
    byId("error").querySelector("p").textContent = message ?? "";
    byId("error").querySelector("pre").textContent = source;
  }

  showComparison() {
    const headings = [...new Set(this.designs.flatMap((design) => design.summary.map(([heading]) => heading)))];
    const several = this.designs.length > 1;
    const rows = this.designs.map((design, index) => {
      const choice = html("input", { type: "radio", name: "design", ...(index === this.chosen && { checked: "" }) });
      choice.addEventListener("change", () => this.choose(index));
      const figures = new Map(design.summary);
      const flag = design.broken ? [" ", html("span", { class: "broken" }, "broken")] : [];
      return [several ? html("label", {}, choice, ` ${index + 1}. `, design.name, ...flag) : design.name || "Best", ...headings.map((heading) => figures.get(heading) ?? "–")];
    });
    byId("comparison").hidden = !several && !this.design.goals.length;
    fillTable(byId("designs"), [this.isOfMotions ? "Motion" : "Design", ...headings], rows);
    byId("trade-off").replaceChildren(...(this.isTradeOff ? [tradeOffChart(this.designs, (index) => this.choose(index))] : []));
    const standings = this.designs.map((design) => design.standing);
    const comparable = !this.isTradeOff && !this.isOfMotions && standings.length > 3 && standings.every((standing) => standing?.error);
    byId("standings").replaceChildren(...(comparable ? standings[0].costs.map((_, cost) => standingChart(standings, cost)) : []));
  }

  choose(index) {
    this.chosen = index;
    byId("designs").querySelectorAll("input")[index].checked = true;
    this.showDesign();
  }

  showRequirements() {
    const { objectives, requirements } = this.design;
    const section = byId("requirements-section");
    section.hidden = !objectives.length && !requirements.rows.length;
    section.querySelector("h2").textContent = requirements.rows.length ? "Requirements" : "Objective";
    byId("objectives").replaceChildren(...objectives.map(({ text }) => html("p", {}, "Objective: ", html("strong", {}, text))));
    byId("requirements").hidden = !requirements.rows.length;
    fillTable(byId("requirements"), requirements.headings, requirements.rows);
    for (const mark of document.querySelectorAll(".mark")) mark.classList.toggle("chosen", Number(mark.dataset.design) === this.chosen);
  }

  /** The choice of what to chart outlasts a change of design. At first it is a measure or a path. */
  showMeasures() {
    const { measures, measuresTable, points } = this.assembly;
    byId("measures-section").hidden = !measures.length && !measuresTable.rows.length;
    byId("measures").hidden = !measuresTable.rows.length;
    fillTable(byId("measures"), measuresTable.headings, measuresTable.rows);
    this.series = seriesOf(this.assembly);
    const names = this.series.map((one) => one.name);
    const traced = points.find((point) => point.traced)?.name;
    const defaults = { up: [measures[0]?.name, `${traced}.y`, `${traced}.x`], across: [`${traced}.y`, `${traced}.x`, "input"] };
    for (const id of ["up", "across"]) {
      const fresh = defaults[id].filter((name) => id === "up" || name !== byId("up").value);
      const wanted = [byId(id).value, ...fresh, names.at(-1)].find((name) => names.includes(name));
      byId(id).replaceChildren(...names.map((name) => html("option", { value: name }, name)));
      byId(id).value = wanted;
    }
  }

  showDesign() {
    const { design, assembly } = this;
    document.title = byId("title").textContent = design.title;
    byId("facts").textContent = design.facts;
    byId("warnings").replaceChildren(...design.warnings.map((warning) => html("li", {}, warning)));
    byId("other-label").hidden = design.assemblies.length < 2;
    byId("constraints-section").hidden = !design.constraints.length;
    fillTable(byId("constraints"), ["Constraint", "State", "Finding"], design.constraints);
    fillTable(byId("dimensions"), ["Link", "Dimension", "Value", "Tolerance", "Unit"], design.dimensions);

    const rivals = this.designs.filter((other) => other !== design).map((other) => other.assemblies[0]);
    const keys = [
      ...assembly.bodies.slice(1).map((body) => [body.colour, body.name]),
      ...assembly.curves.map((curve, index) => [CURVE_COLOURS[index], curve.name]),
      ...(assembly.wantedCurves.length ? [["#eda2ca", "Wanted curve"]] : []),
      ...(assembly.marks.length ? [["var(--wanted)", "Wanted"], ["var(--ink)", "Achieved"]] : []),
      ...(rivals.length ? [["#9fb4cc", `Other ${this.isOfMotions ? "motions" : "designs"}' paths`]] : []),
    ];
    byId("legend").replaceChildren(...keys.map(([colour, name]) => keyEntry(colour, name)));

    const names = assembly.outputs.filter((output) => output.moves).map((output) => output.name);
    const wanted = [byId("output").value, design.output, names[0]].find((name) => names.includes(name));
    byId("output").replaceChildren(...names.map((name) => html("option", { value: name }, name)));
    byId("output").value = wanted;

    const [low, high] = [assembly.input[0], assembly.input.at(-1)];
    const percent = (angle) => `${(100 * angle) / (high - low)}%`;
    Object.assign(byId("scrub"), { min: low, max: high });
    byId("gaps").replaceChildren(
      ...gapsOf(assembly).map(([start, stop]) => html("div", { style: `left:${percent(start - low)};width:${percent(stop - start)}` })),
    );
    this.showRequirements();
    this.showMeasures();
    this.stage.load(assembly, design.units, rivals);
    this.showCharts();
  }

  showCharts() {
    this.output = this.assembly.outputs.find((output) => output.name === byId("output").value);
    const seek = (angle) => this.scrubTo(angle);
    const [up, across] = ["up", "across"].map((id) => this.series.find((one) => one.name === byId(id).value));
    const groups = {
      "measure-charts": this.assembly.measures.map((measure) => measureChart(this.assembly, measure, seek)),
      charts: chartsOf(this.design, this.assembly, this.output, seek),
      cross: [new CrossChart(this.assembly, up, across, seek)],
    };
    for (const [id, charts] of Object.entries(groups)) byId(id).replaceChildren(...charts.map((chart) => chart.element));
    this.charts = Object.values(groups).flat();
    byId("studies").replaceChildren(...this.assembly.studies.map((study) => this.studySection(study)));
    this.player.load(this.assembly);
  }

  studySection({ title, warnings, charts, tables }) {
    const drawn = charts.map((chart) => studyChart(this.assembly, chart, (angle) => this.scrubTo(angle)));
    this.charts.push(...drawn.filter((_, index) => !charts[index].speeds));
    const tabled = tables.map(({ title, headings, rows }) => {
      const table = html("table");
      fillTable(table, headings, rows);
      table.prepend(html("caption", {}, title));
      return html("div", { class: "scroll" }, table);
    });
    const notes = html("ul", { class: "warnings" }, ...warnings.map((warning) => html("li", {}, warning)));
    return html("section", {}, html("h2", {}, title), notes, html("div", { class: "charts" }, ...drawn.map((chart) => chart.element)), ...tabled);
  }

  showStep() {
    const { assembly, output, player } = this;
    const step = player.step;
    const degrees = (angle) => (angle === null ? "–" : `${angle.toFixed(1)}°`);
    const readings = [
      [this.design.running, assembly.straight ? `${formatted(assembly.input[step])} ${assembly.inputUnit}` : degrees(assembly.input[step])],
      ...output.parts.map((part, index) => [withUnit(`${output.name} ${part}`, output.units[0]), formatted(output.series[0][index][step])]),
      ...assembly.transmission.map((angles, loop) => [`Transmission, loop ${this.design.loops[loop]}`, degrees(angles[step])]),
    ];
    byId("readout").replaceChildren(...readings.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))));
    byId("open").hidden = Boolean(assembly.assembled[step]);
    byId("scrub").value = player.input;
    // Replacing the label under a pressed pointer would swallow the click in some browsers.
    const action = player.playing ? "Pause" : "Play";
    if (byId("play").textContent !== action) byId("play").textContent = action;
    this.stage.show(step, this.player.direction);
    for (const chart of this.charts) chart.show(step);
  }

  scrubTo(angle) {
    this.player.pause();
    this.player.seek(angle);
  }

  bindControls() {
    const { player, stage } = this;
    const buttons = {
      play: () => player.toggle(),
      reverse: () => (player.direction *= -1),
      "zoom-in": () => stage.move(1.3),
      "zoom-out": () => stage.move(1 / 1.3),
      fit: () => stage.fit(),
    };
    for (const [id, action] of Object.entries(buttons)) byId(id).addEventListener("click", action);
    byId("speed").addEventListener("change", (event) => (player.speed = Number(event.target.value)));
    byId("scrub").addEventListener("input", (event) => this.scrubTo(Number(event.target.value)));
    byId("other").addEventListener("change", () => this.showDesign());
    for (const id of ["output", "up", "across"]) byId(id).addEventListener("change", () => this.showCharts());
    const keys = {
      " ": buttons.play,
      r: buttons.reverse,
      "+": buttons["zoom-in"],
      "=": buttons["zoom-in"],
      "-": buttons["zoom-out"],
      0: buttons.fit,
      arrowleft: (event) => player.nudge(event.shiftKey ? -10 : -1),
      arrowright: (event) => player.nudge(event.shiftKey ? 10 : 1),
    };
    document.addEventListener("keydown", (event) => {
      const action = keys[event.key.toLowerCase()];
      const belongsToControl = event.target.matches(event.key === " " ? "button, select, [type=checkbox], [type=radio]" : "select, [type=radio]");
      if (!action || !this.designs || belongsToControl || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action(event);
    });
  }

  async follow() {
    try {
      const response = await fetch("/", { cache: "no-store", headers: { "If-None-Match": `"${this.version}"` } });
      if (response.status === 200) this.load(dataOf(new DOMParser().parseFromString(await response.text(), "text/html")));
    } catch {
      this.version = "lost";
      this.showError("psalm view is not answering, so this page no longer follows the spec.");
    }
    setTimeout(() => this.follow(), POLL_MILLISECONDS);
  }
}

const dataOf = (page) => JSON.parse(page.getElementById("data").textContent);

document.addEventListener("DOMContentLoaded", () => {
  const report = new Report();
  const data = dataOf(document);
  report.load(data);
  if (data.version && location.protocol === "http:") report.follow();
});
