// What each chart of a design shows.

import { valueRange, withUnit } from "./numbers.js";
import { gapsOf } from "./player.js";

/** @import {Axis, Plot} from "./charts.js" */
/** @import {Assembly, Design, Output, Series, StudyChart, Value} from "./types.js" */

/** @type {(title: string, values: number[]) => Axis} */
const spanning = (title, values) => ({ title, range: [values[0], values[values.length - 1]] });

/** @type {(assembly: Assembly, up: Axis, parts: string[], series: Value[][]) => Plot} */
function alongInput(assembly, up, parts, series) {
  const { input, inputUnit, straight } = assembly;
  const across = spanning(withUnit("Input", inputUnit), input);
  if (!straight && across.range[1] - across.range[0] > 90) across.steps = [30, 90, 180, 360];
  return { across, up, parts, series, xs: input, inputs: input, shaded: gapsOf(assembly) };
}

/** @type {(series: Series) => Axis} */
const axisOf = ({ name, unit, values, limits = [], view }) => ({ title: withUnit(name, unit), range: view ?? valueRange([values, limits]), limits: [limits] });

/** @type {(assembly: Assembly) => Plot[]} */
export const measurePlots = (assembly) => assembly.measures.map((measure) => alongInput(assembly, axisOf(measure), [""], [measure.values]));

/** @type {(assembly: Assembly, output: Output) => Plot[]} */
export function motionPlots(assembly, { units, parts, series }) {
  const locks = gapsOf(assembly).length > 0;
  return series.map((values, rank) => {
    const title = withUnit(["Displacement", "Velocity", "Acceleration"][rank], units[rank]);
    return alongInput(assembly, { title, range: valueRange(values, { clipped: locks && rank > 0 }) }, parts, values);
  });
}

/** @type {(design: Design, assembly: Assembly) => Plot[]} */
export function transmissionPlots({ loops, limits }, assembly) {
  const up = { title: "Transmission angle (°)", range: [0, 180], steps: [45, 90], limits };
  return loops.length ? [alongInput(assembly, up, loops.map((loop) => `loop ${loop}`), assembly.transmission)] : [];
}

/**
 * The error at each target, and the distance from each wanted curve.
 * @type {(design: Design, assembly: Assembly) => Plot[]}
 */
export function errorPlots({ goals, distances, units }, assembly) {
  const [low, high] = spanning("", assembly.input).range;
  /** @param {Value} input */
  const inView = (input) => (input !== null && !assembly.straight && (input < low - 1e-3 || input > high + 1e-3) ? low + ((((input - low) % 360) + 360) % 360) : input);
  const atTargets = goals.flatMap((goal, index) =>
    goal.errors.map(({ unit, parts, series }) => {
      const title = withUnit(`Error at each target${goals.length > 1 ? ` of goal ${index + 1}` : ""}`, unit);
      return { ...alongInput(assembly, { title, range: valueRange(series, { least: 0 }) }, parts, series), xs: goal.input.map(inView), dots: true };
    }),
  );
  const alongCurves = distances.map(({ point, along, parts, series }) => ({
    across: spanning(withUnit("Along the curve", units), along),
    up: { title: withUnit(`${point} from its curve`, units), range: valueRange(series, { least: 0 }) },
    xs: along,
    parts,
    series,
  }));
  return [...atTargets, ...alongCurves];
}

/**
 * A chart of tolerances or forces, or one against the input's speed, which has no cursor.
 * @type {(assembly: Assembly, chart: StudyChart) => Plot}
 */
export function studyPlot(assembly, { title, parts, series, speeds, shaded }) {
  const up = { title, range: valueRange(series, { clipped: speeds !== null || gapsOf(assembly).length > 0 }) };
  return speeds ? { across: spanning("Input (rpm)", speeds), up, xs: speeds, parts, series, shaded } : alongInput(assembly, up, parts, series);
}

/**
 * Everything that changes along the motion. The points' series are in the data once, as outputs.
 * @type {(assembly: Assembly) => Series[]}
 */
export function seriesOf(assembly) {
  const ofPoints = assembly.points.flatMap(({ name, moves }, index) => {
    const { parts, units, series } = assembly.outputs[index];
    const prefixes = moves ? ["", "v", "a"] : [];
    return prefixes.flatMap((prefix, rank) => parts.map((part, which) => ({ name: `${name}.${prefix}${part}`, unit: units[rank], values: series[rank][which] })));
  });
  const changing = ofPoints.filter(({ values }) => new Set(values.filter((value) => value !== null)).size > 1);
  const all = [{ name: "input", unit: assembly.inputUnit, values: assembly.input }, ...assembly.measures, ...changing, ...assembly.quantities];
  // The first of a name is the one that has the limits.
  return all.filter((one, index) => all.findIndex((other) => other.name === one.name) === index);
}

/** @type {(assembly: Assembly, up: Series, across: Series) => Plot} */
export const crossPlot = (assembly, up, across) => ({
  across: axisOf(across),
  up: axisOf(up),
  xs: across.values,
  series: [up.values],
  parts: [""],
  inputs: assembly.input,
  crossed: true,
});
