// The nodes' readings: the colours of the cells, their legend, and the values that the swarm has agreed.
import { assign, byId, html, setChildren, setText } from './dom.js';
import { coverText, number, withUnit } from './format.js';
import { redraw, state } from './state.js';

/** @typedef {import('./state.js').SwarmNode} SwarmNode */
/** @typedef {import('./state.js').Mean} Mean */

const WHOLE = 0.998;

/**
 * Even steps of the viridis scale. Its lightness rises all the way, so it reads with any colour vision and in grey.
 * It is toned towards the background, so that lines and names show on both its ends.
 */
const SCALE = ['#440154', '#3b528b', '#21918c', '#5ec962', '#fde725']
  .map(color => `color-mix(in oklab, ${color} 68%, var(--panel))`);

/**
 * What the user chose to colour by: a reading's name, or '' for none. Until then it is the first reading.
 * @type {string | undefined}
 */
let chosen;

/**
 * The reading that colours the cells, and the ends of its scale.
 * @type {{name: string, unit: string, low: number, high: number} | undefined}
 */
export let coloring;

/** The node's reading of the name that colours the map, whatever its unit. @param {SwarmNode} node */
export const namedReading = node => node.readings?.find(reading => reading.name === coloring?.name);

/** A reading with no unit agrees with any. @param {{unit: string}} reading @param {string} [unit] */
const isIn = (reading, unit) => reading.unit === '' || reading.unit === unit;

/** A reading in another unit than most has no place on the scale. @param {SwarmNode} node */
export function shownReading(node) {
  const reading = namedReading(node);
  return reading && isIn(reading, coloring?.unit) ? reading : undefined;
}

/** The one that most readings have; of several, the first in ASCII order. @param {{unit: string}[]} readings */
function usualUnit(readings) {
  const groups = [...Map.groupBy(readings.map(reading => reading.unit).filter(Boolean).sort(), unit => unit)];
  return groups.sort(([, a], [, b]) => b.length - a.length)[0]?.[0] ?? '';
}

/** @param {number} value @returns {string} a CSS colour */
export function colorOf(value) {
  const { low = 0, high = 0 } = coloring ?? {};
  const place = (high > low ? (value - low) / (high - low) : 0.5) * (SCALE.length - 1);
  const step = Math.min(SCALE.length - 2, Math.floor(place));
  return `color-mix(in oklab, ${SCALE[step]}, ${SCALE[step + 1]} ${Math.round(100 * (place - step))}%)`;
}

/** Enough digits to tell the ends of a range apart, as for air pressure. @param {number} low @param {number} high */
const digitsFor = (low, high) =>
  (high > low ? Math.min(7, Math.max(3, 2 + Math.ceil(Math.log10(Math.max(-low, high) / (high - low))))) : 4);

/** @param {number} value */
export const shownValue = value => number(value, coloring && digitsFor(coloring.low, coloring.high));

/** @param {Mean} mean @param {Mean[]} among those that it is compared with, which set its digits */
export function meanText({ mean, complete }, among) {
  const digits = digitsFor(Math.min(...among.map(one => one.min)), Math.max(...among.map(one => one.max)));
  return `${complete ? '' : '≈ '}${number(mean, digits)}`;
}

/** What a mean leaves out, if anything. @param {Mean} mean */
export function remarkOnMean({ complete, covered = 1 }) {
  if (!complete) return 'not complete';
  return covered < WHOLE ? `of ${coverText(covered)} of the floor` : '';
}

export function updateColoring() {
  const readings = [...state.nodes.values()].flatMap(node => node.readings ?? []);
  const names = [...new Set(readings.map(reading => reading.name))].sort();
  const name = chosen === '' || (chosen && names.includes(chosen)) ? chosen : names[0];
  const named = readings.filter(reading => reading.name === name);
  const unit = usualUnit(named);
  const values = named.filter(reading => isIn(reading, unit)).map(reading => reading.value);
  coloring = name ? { name, unit, low: Math.min(...values), high: Math.max(...values) } : undefined;

  const menu = byId('color-by');
  menu.parentElement.hidden = names.length === 0;
  setChildren(menu, ['', ...names].map(value => html('option', { value }, value || 'no reading')));
  if (menu.value !== (name ?? '')) menu.value = name ?? '';
}

export function drawReadings() {
  const { means } = state.swarm;
  byId('means').parentElement.hidden = means.length === 0;
  setChildren(byId('means'), means.flatMap(mean => {
    const { name, min, max, unit } = mean;
    const digits = digitsFor(min, max);
    return [
      html('dt', {}, name),
      html('dd', {}, [
        html('b', {}, withUnit(meanText(mean, [mean]), unit)),
        html('small', {}, `${number(min, digits)} to ${number(max, digits)}`),
        html('em', { class: mean.complete ? '' : 'trouble' }, remarkOnMean(mean)),
      ]),
    ];
  }));

  const nodes = [...state.nodes.values()];
  byId('scale').hidden = !coloring;
  byId('no-reading').hidden = !coloring || nodes.every(node => !node.cell?.area || shownReading(node));
  byId('stands-out').hidden = !nodes.some(node => shownReading(node)?.standsOut);
  if (!coloring) return;
  const [low, high] = [shownValue(coloring.low), withUnit(shownValue(coloring.high), coloring.unit)];
  setText(byId('scale-low'), low);
  setText(byId('scale-high'), high);
  assign(byId('scale-bar'), { 'aria-label': `${coloring.name}, from dark for ${low} to light for ${high}` });
}

export function enableReadings() {
  byId('scale-bar').style.background = `linear-gradient(to right in oklab, ${SCALE})`;
  byId('color-by').onchange = () => {
    chosen = byId('color-by').value;
    redraw();
  };
}
