/** What stands for a value that a node did not report. */
export const UNKNOWN = '–';

/** @param {number | undefined} value @param {number} digits significant ones */
export function number(value, digits = 4) {
  if (value === undefined) return UNKNOWN;
  const size = Math.abs(value);
  const text = size !== 0 && (size >= 1e7 || size < 1e-3)
    ? value.toExponential(digits - 1).replace(/\.?0*e\+?/, 'e')
    : value.toLocaleString('en', { maximumSignificantDigits: digits });
  return text.replaceAll('-', '−');
}

/** @param {number | undefined} value @param {string} unit */
export const measure = (value, unit) => (value === undefined ? UNKNOWN : `${number(value, 3)} ${unit}`);

/** @param {string} value @param {string} unit which may be empty */
export const withUnit = (value, unit) => `${value} ${unit}`.trim();

/** @param {number} fraction */
export const percent = fraction => `${number(fraction * 100, 3)}%`;

/** @param {number} resolution */
export const decimalsFor = resolution => Math.min(20, Math.max(0, Math.ceil(-Math.log10(resolution) - 1e-9)));

/**
 * Rounds to a resolution, since map coordinates need more digits than a bench does.
 * @param {number} value
 * @param {number} resolution
 */
export const rounded = (value, resolution) => Number(value.toFixed(decimalsFor(resolution))) + 0;

/** @param {number} value @param {number} resolution */
export const coordinate = (value, resolution) => String(rounded(value, resolution)).replaceAll('-', '−');

/** Rounds down, so that 100% means all of it. @param {number} fraction */
export const coverText = fraction => `${Math.floor(fraction * 1000 + 0.1) / 10}%`;

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 120) return `${Math.max(0, Math.round(seconds))} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}

/**
 * Keeps the end of a long id, where serial numbers and MAC addresses differ.
 * @param {string} id
 */
export const shortId = id => (id.length > 16 ? `…${id.slice(-12)}` : id);

/**
 * Round values from `low` to `high`, at most `count` steps apart.
 * @param {number} low
 * @param {number} high
 * @param {number} count
 */
export function ticks(low, high, count) {
  const least = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find(factor => factor * power >= least) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return { step, values: Array.from({ length: length > 0 ? length : 0 }, (_, i) => (first + i) * step) };
}
