// Charts of measures: along the input, one against another, and the trade-off between two objectives.

/** Everything that changes along the motion. The points' series are in the data once, as outputs. */
function seriesOf(assembly) {
  const ofPoints = assembly.points.flatMap(({ name, moves }, index) => {
    const { parts, units, series } = assembly.outputs[index];
    const prefixes = moves ? ["", "v", "a"] : [];
    return prefixes.flatMap((prefix, rank) => parts.map((part, which) => ({ name: `${name}.${prefix}${part}`, unit: units[rank], values: series[rank][which] })));
  });
  const changes = ({ values }) => new Set(values.filter((value) => value !== null)).size > 1;
  const all = [{ name: "input", unit: assembly.inputUnit, values: assembly.input }, ...assembly.measures, ...ofPoints.filter(changes), ...assembly.quantities];
  // The first of a name is the one that has the limits.
  return all.filter((one, index) => all.findIndex((other) => other.name === one.name) === index);
}

const viewOf = ({ values, limits = [], view }) => view ?? valueRange([values, limits]);

function measureChart(assembly, measure, seek) {
  const { name, unit, values, limits } = measure;
  return new Chart(assembly, seek, { title: withUnit(name, unit), parts: [""], series: [values], limits: [limits], range: viewOf(measure) });
}

/** A grid with both axes numbered. Returns the picture, the group to draw in, and the maps from values into that. */
function plane(across, up, label) {
  const { left, top, width, height } = PLOT;
  const within = (place) => Math.max(-1e4, Math.min(1e4, place));
  const toX = (value) => (value === null ? null : within(((value - across[0]) / (across[1] - across[0])) * width));
  const toY = (value) => (value === null ? null : within(((up[1] - value) / (up[1] - up[0])) * height));
  const numbered = (range) => {
    const step = roundStep((range[1] - range[0]) / 6);
    return ticks(range, step).map((value) => [value, formatted(value, figuresFor(range, step))]);
  };
  const area = svg(
    "g",
    { transform: `translate(${left} ${top})`, color: SERIES_COLOURS[0] },
    ...numbered(across).flatMap(([value, text]) => [
      svg("path", { class: "grid", d: `M${toX(value)} 0v${height}` }),
      svg("text", { x: toX(value), y: height + 16, "text-anchor": "middle" }, text),
    ]),
    ...numbered(up).flatMap(([value, text]) => [
      svg("path", { class: "grid", d: `M0 ${toY(value)}h${width}` }),
      svg("text", { x: -6, y: toY(value), dy: 4, "text-anchor": "end" }, text),
    ]),
    svg("text", { x: width / 2, y: height + 32, "text-anchor": "middle" }, label),
  );
  return { picture: svg("svg", { viewBox: `0 0 ${PLOT.outerWidth} ${PLOT.outerHeight}` }, area), area, toX, toY };
}

/** One series against another. The cursor is a dot, and dragging takes it to the nearest step. */
class CrossChart {
  constructor(assembly, up, across, seek) {
    const { width, height } = PLOT;
    const { picture, area, toX, toY } = plane(viewOf(across), viewOf(up), withUnit(across.name, across.unit));
    const corners = up.values.map((value, step) => [toX(across.values[step]), toY(value)]);
    const limits = [...(up.limits ?? []).map((limit) => `M0 ${toY(limit)}h${width}`), ...(across.limits ?? []).map((limit) => `M${toX(limit)} 0v${height}`)];
    Object.assign(this, { up, across, corners, dot: svg("circle", { class: "here", r: 4 }), reading: html("span") });
    area.append(svg("svg", { width, height }, ...limits.map((d) => svg("path", { class: "limit", d })), svg("path", { d: lineThrough(corners) }), this.dot));
    const scrub = (event) => {
      if (!event.buttons) return;
      const pointer = new DOMPoint(event.clientX, event.clientY).matrixTransform(area.getScreenCTM().inverse());
      const distances = corners.map(([x, y]) => (x === null || y === null ? Infinity : Math.hypot(x - pointer.x, y - pointer.y)));
      seek(assembly.input[distances.indexOf(Math.min(...distances))]);
    };
    picture.addEventListener("pointerdown", scrub);
    picture.addEventListener("pointermove", scrub);
    const key = html("ul", {}, keyEntry(SERIES_COLOURS[0], this.reading));
    this.element = html("figure", { class: "chart" }, html("figcaption", {}, withUnit(up.name, up.unit), key), picture);
  }

  show(step) {
    const [cx, cy] = this.corners[step];
    filled(this.dot, cx === null || cy === null ? { visibility: "hidden" } : { visibility: "visible", cx, cy }, []);
    this.reading.textContent = `${formatted(this.up.values[step], 4)} at ${formatted(this.across.values[step], 4)}`;
  }
}

/** The first objective against the second. Each design's mark chooses it. */
function tradeOffChart(designs, choose) {
  const [ups, acrosses] = [0, 1].map((rank) => designs.map((design) => design.objectives[rank].value));
  const roomy = ([low, high]) => [low - 0.05 * (high - low), high + 0.05 * (high - low)];
  const { picture, area, toX, toY } = plane(roomy(valueRange([acrosses])), roomy(valueRange([ups])), designs[0].objectives[1].title);
  designs.forEach((design, index) => {
    if (ups[index] === null || acrosses[index] === null) return;
    const words = [design.name || `Design ${index + 1}`, ...design.objectives.map((one) => one.text), ...(design.broken ? ["broken"] : [])];
    const mark = svg(
      "g",
      { class: design.broken ? "mark broken" : "mark", "data-design": index, transform: `translate(${toX(acrosses[index])} ${toY(ups[index])})` },
      svg("title", {}, words.join("\n")),
      svg("circle", { r: 6.5 }),
      svg("text", { dy: 3, "text-anchor": "middle" }, index + 1),
    );
    mark.addEventListener("click", () => choose(index));
    area.append(mark);
  });
  return html("figure", { class: "chart" }, html("figcaption", {}, `Trade-off: ${designs[0].objectives[0].title}`), picture);
}
