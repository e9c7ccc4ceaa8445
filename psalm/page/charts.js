// Charts against the input angle. They all share the animation's cursor, and dragging on one moves it.

const SERIES_COLOURS = ["#2f6fb3", "#c8402f", "#2e8b57", "#c77d0a", "#7d55a8", "#148f96", "#a8527f", "#70792b", "#8a5a3c"];
const PLOT = { left: 58, top: 8, width: 350, height: 140, outerWidth: 420, outerHeight: 184 };

/** The ranges of input that lie between the assembled ones. */
function gapsOf({ input, ranges }) {
  const ends = [input[0], ...ranges.flat().map((step) => input[step]), input.at(-1)];
  return ends.flatMap((start, index) => (index % 2 === 0 && ends[index + 1] > start ? [[start, ends[index + 1]]] : []));
}

function valueRange(series, clipped, least) {
  const values = series.flat().filter((value) => value !== null).sort((a, b) => a - b);
  // Rates grow without limit at a dead point, so there the wildest are left off the chart.
  const dropped = clipped ? Math.floor(values.length * 0.07) : 0;
  const [low, high] = [values[dropped] ?? 0, values.at(-1 - dropped) ?? 0];
  const margin = 0.06 * (high - low) || 0.1 * Math.abs(high) || 1;
  return [Math.min(low, least ?? low) - margin, Math.max(high, least ?? high) + margin];
}

function ticks([low, high], step) {
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, index) => (first + index) * step);
}

/** How many figures tell one tick from the next. */
const figuresFor = (range, step) => Math.max(3, Math.ceil(Math.log10(Math.max(...range.map(Math.abs)) / step)) + 1);

/** A leap from beyond one edge of the chart to beyond the other is a pole, which has no line through it. */
function lineThrough(corners) {
  const leaps = (from, to) => [PLOT.width, PLOT.height].some((size, axis) => Math.min(from[axis], to[axis]) < 0 && Math.max(from[axis], to[axis]) > size);
  return pathThrough(corners.flatMap((corner, step) => (step && leaps(corners[step - 1], corner) ? [[null, null], corner] : [corner])));
}

class Chart {
  /** `series` run along the assembly's steps, or with `inputs` they are dots at those angles. */
  constructor(assembly, seek, { title, parts, series, inputs, limits = [], range, clipped, tick, least, shaded = gapsOf(assembly) }) {
    const { left, top, width, height } = PLOT;
    const across = [assembly.input[0], assembly.input.at(-1)];
    const span = across[1] - across[0];
    const up = range ?? valueRange(series, clipped, least ?? (inputs && 0));
    this.toX = (input) => ((input - across[0]) / span) * width;
    const toY = (value) => (value === null ? null : Math.max(-1e4, Math.min(1e4, ((up[1] - value) / (up[1] - up[0])) * height)).toFixed(1));
    const colour = (index) => SERIES_COLOURS[index % SERIES_COLOURS.length];
    const inView = (input) => (!assembly.straight && (input < across[0] - 1e-3 || input > across[1] + 1e-3) ? across[0] + ((((input - across[0]) % 360) + 360) % 360) : input);
    const drawn = series.map((values, index) => {
      const corners = values.map((value, step) => [this.toX(inView((inputs ?? assembly.input)[step])).toFixed(1), toY(value)]);
      const dots = () => corners.filter(([, y]) => y !== null).map(([cx, cy]) => svg("circle", { cx, cy, r: 2.8 }));
      return svg("g", { color: colour(index) }, ...(inputs ? dots() : [svg("path", { d: lineThrough(corners) })]));
    });
    const xTicks = ticks(across, assembly.straight || span <= 90 ? roundStep(span / 6) : span > 180 ? 90 : 30);
    const yStep = tick ?? roundStep((up[1] - up[0]) / 6);
    const yTicks = ticks(up, yStep);
    const figures = figuresFor(up, yStep);
    this.cursor = svg("path", { class: "cursor", d: `M0 0v${height}` });
    const area = svg(
      "g",
      { transform: `translate(${left} ${top})` },
      ...shaded.map(([start, stop]) => svg("rect", { class: "gap", x: this.toX(start), width: Math.max(this.toX(stop) - this.toX(start), 1), height })),
      ...xTicks.map((value) => svg("path", { class: "grid", d: `M${this.toX(value)} 0v${height}` })),
      ...yTicks.map((value) => svg("path", { class: "grid", d: `M0 ${toY(value)}h${width}` })),
      ...xTicks.map((value) => svg("text", { x: this.toX(value), y: height + 16, "text-anchor": "middle" }, formatted(value))),
      ...yTicks.map((value) => svg("text", { x: -6, y: toY(value), dy: 4, "text-anchor": "end" }, formatted(value, figures))),
      svg("text", { x: width / 2, y: height + 32, "text-anchor": "middle" }, withUnit(assembly.inputName ?? "Input", assembly.inputUnit)),
      ...limits.flatMap((pair, index) => (pair ?? []).map((limit) => svg("path", { class: "limit", color: colour(index), d: `M0 ${toY(limit)}h${width}` }))),
      ...(inputs ? drawn : [svg("svg", { width, height }, ...drawn)]),
      this.cursor,
    );
    const picture = svg("svg", { viewBox: `0 0 ${PLOT.outerWidth} ${PLOT.outerHeight}`, role: "img", "aria-label": title }, area);
    const scrub = (event) => {
      if (!event.buttons) return;
      const box = picture.getBoundingClientRect();
      seek(across[0] + ((((event.clientX - box.left) / box.width) * PLOT.outerWidth - left) / width) * span);
    };
    picture.addEventListener("pointerdown", scrub);
    picture.addEventListener("pointermove", scrub);
    this.assembly = assembly;
    this.series = inputs ? [] : series;
    this.readings = parts.map(() => html("span"));
    // Dots have no value at the cursor, so their key is only a name.
    const key = html("ul", {}, ...parts.map((part, index) => keyEntry(colour(index), part && !inputs && !assembly.inputName ? `${part}: ` : part, this.readings[index])));
    this.element = html("figure", { class: "chart" }, html("figcaption", {}, title, key), picture);
  }

  show(step) {
    this.cursor.setAttribute("transform", `translate(${this.toX(this.assembly.input[step])} 0)`);
    this.series.forEach((values, index) => (this.readings[index].textContent = formatted(values[step], 4)));
  }
}

/** A chart of tolerances or forces, or one against the input's speed, which has no cursor. */
function studyChart(assembly, { title, parts, series, speeds, shaded }, seek) {
  if (!speeds) return new Chart(assembly, seek, { title, parts, series, clipped: gapsOf(assembly).length > 0 });
  const chart = new Chart({ input: speeds, inputUnit: "rpm", straight: true }, () => {}, { title, parts: [], series, shaded, clipped: true });
  chart.cursor.remove();
  return chart;
}

/** How far the path lies from a wanted curve, along that curve. It has no cursor. */
function distanceChart({ point, along, parts, series }, units) {
  const across = { input: along, inputName: "Along the curve", inputUnit: units, straight: true };
  const chart = new Chart(across, () => {}, { title: withUnit(`${point} from its curve`, units), parts, series, shaded: [], least: 0 });
  chart.cursor.remove();
  chart.show = () => {};
  return chart;
}

/** Each design's number, placed by its error on a log scale and by one of its costs. */
function standingChart(standings, cost) {
  const { left, top, width, height } = PLOT;
  const [costs, powers] = [standings.map((one) => one.costs[cost][1]), standings.map((one) => Math.log10(one.error))];
  // Designs that press against one limit differ only by rounding, which must not fill the axis.
  const across = valueRange([costs, [0.97 * costs[0], 1.03 * costs[0]]]);
  const up = [Math.floor(Math.min(...powers) - 0.1), Math.ceil(Math.max(...powers) + 0.1)];
  const toX = (value) => ((value - across[0]) / (across[1] - across[0])) * width;
  const toY = (power) => ((up[1] - power) / (up[1] - up[0])) * height;
  const xTicks = ticks(across, cost ? roundStep((across[1] - across[0]) / 5) : 2);
  const area = svg(
    "g",
    { transform: `translate(${left} ${top})`, color: SERIES_COLOURS[0] },
    ...ticks(up, Math.ceil((up[1] - up[0]) / 5)).flatMap((power) => [
      svg("path", { class: "grid", d: `M0 ${toY(power)}h${width}` }),
      svg("text", { x: -6, y: toY(power), dy: 4, "text-anchor": "end" }, formatted(10 ** power)),
    ]),
    ...xTicks.map((value) => svg("text", { x: toX(value), y: height + 17, "text-anchor": "middle" }, formatted(value))),
    svg("text", { x: width / 2, y: height + 33, "text-anchor": "middle" }, standings[0].costs[cost][0]),
    ...costs.flatMap((value, index) => [
      svg("circle", { cx: toX(value), cy: toY(powers[index]), r: 4 }),
      svg("text", { x: toX(value) + (index % 2 ? 6 : -6), y: toY(powers[index]), dy: 4, "text-anchor": index % 2 ? "start" : "end" }, index + 1),
    ]),
  );
  const picture = svg("svg", { viewBox: `0 0 ${PLOT.outerWidth} ${PLOT.outerHeight}`, role: "img" }, area);
  return html("figure", { class: "chart" }, html("figcaption", {}, standings[0].title), picture);
}

function chartsOf(design, assembly, output, seek) {
  const locks = gapsOf(assembly).length > 0;
  const motion = ["Displacement", "Velocity", "Acceleration"].map((title, rank) => ({
    title: withUnit(title, output.units[rank]),
    parts: output.parts,
    series: output.series[rank],
    clipped: locks && rank > 0,
  }));
  const transmission = {
    title: "Transmission angle (°)",
    parts: design.loops.map((loop) => `loop ${loop}`),
    series: assembly.transmission,
    limits: design.limits,
    range: [0, 180],
    tick: 45,
  };
  const errors = design.goals.flatMap((goal, index) =>
    goal.errors.map(({ unit, parts, series }) => ({
      title: withUnit(`Error at each target${design.goals.length > 1 ? ` of goal ${index + 1}` : ""}`, unit),
      parts,
      series,
      inputs: goal.input,
    })),
  );
  return [...motion, ...(design.loops.length ? [transmission] : []), ...errors]
    .map((chart) => new Chart(assembly, seek, chart))
    .concat(design.distances.map((curve) => distanceChart(curve, design.units)));
}
