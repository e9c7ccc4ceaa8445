// Writing numbers, and choosing round ones for an axis.

/** @import {Value} from "./types.js" */

/** @param {Value | undefined} value */
export function formatted(value, figures = 5) {
  if (value === null || value === undefined) return "–";
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(figures));
  return (size && (size < 1e-3 || size >= 1e7) ? rounded.toExponential() : String(rounded)).replace("e+", "e").replaceAll("-", "−");
}

/** @type {(text: string, unit?: string | null) => string} */
export const withUnit = (text, unit) => (unit ? `${text} (${unit})` : text);

/**
 * The least of 1, 2 or 5 times a power of ten that is at least `size`.
 * @param {number} size
 */
export function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * ([1, 2, 5].find((factor) => factor * power >= size) ?? 10);
}

/**
 * A range with a margin round these values, which reaches to `least` if that is given.
 * @param {Value[][]} series
 * @param {{clipped?: boolean, least?: number}} [options]
 */
export function valueRange(series, { clipped, least } = {}) {
  const values = Float64Array.from(series.flat().filter((value) => value !== null)).sort();
  // Rates grow without limit at a dead point, so there the wildest are left off the chart.
  const dropped = clipped ? Math.floor(values.length * 0.07) : 0;
  const [low, high] = [values[dropped] ?? 0, values.at(-1 - dropped) ?? 0];
  const margin = 0.06 * (high - low > 1e-12 * Math.abs(high) ? high - low : 0) || 0.1 * Math.abs(high) || 1;
  return [Math.min(low, least ?? low) - margin, Math.max(high, least ?? high) + margin];
}

/**
 * The multiples of `step` in a range, each with enough figures to tell it from the next.
 * @param {number[]} range
 * @param {number} step
 */
export function ticks([low, high], step) {
  const first = Math.ceil(low / step - 1e-9);
  const figures = Math.max(3, Math.ceil(Math.log10(Math.max(-low, high) / step)) + 1);
  const values = Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, index) => (first + index) * step);
  return values.map((value) => ({ value, text: formatted(value, figures) }));
}
