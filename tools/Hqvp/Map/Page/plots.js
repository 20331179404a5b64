// Total cost and area spread over the last minutes.
import { assign, byId, setChildren, setText, svg } from './dom.js';
import { number, percent, ticks, UNKNOWN } from './format.js';
import { isLive, state } from './state.js';

/**
 * @typedef {object} Axis
 * @property {(value: number) => number} position From 0 at the foot to 1 at the top.
 * @property {{value: number, text: string, marked?: boolean}[]} lines
 */

const WINDOWS_SECONDS = [15, 30, 60, 120];
const LEFT = 44;
const TOP = 6;
const BOTTOM = 18;
/** Balance is reached at this spread. */
const BALANCED = 0.01;
const GAP_SECONDS = 1;

/**
 * Measured apart from drawing, which would otherwise force a layout in every frame.
 * @type {Map<Element, DOMRect>}
 */
const sizes = new Map();

let measuredSeconds = -Infinity;

/** Whether the last sample is the present value. A moving swarm has brief gaps, which would make the figure blink. */
function holds() {
  if (state.measuring) measuredSeconds = state.seconds;
  return state.measuring || (!state.playback && state.seconds - measuredSeconds < GAP_SECONDS);
}

/** @param {number[]} values @returns {Axis} */
function costAxis(values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  // Rounding noise in a settled swarm must not fill the plot.
  const margin = Math.max(0.08 * (most - least), 0.02 * Math.abs(most)) || 1;
  const [low, high] = [least - margin, most + margin];
  return {
    position: value => (value - low) / (high - low),
    lines: ticks(low, high, 5).values.map(value => ({ value, text: number(value, 3) })),
  };
}

/**
 * Logarithmic, since the way from 100% to 1% is what matters.
 * @param {number[]} values
 * @returns {Axis}
 */
function spreadAxis(values) {
  const low = Math.log10(BALANCED) - 1;
  const high = Math.max(0, Math.log10(Math.max(...values))) + 0.15;
  return {
    position: value => Math.max(0, (Math.log10(value) - low) / (high - low)),
    lines: Array.from({ length: Math.floor(high - low) + 1 }, (_, i) =>
      ({ value: 10 ** (low + i), text: percent(10 ** (low + i)).replace(',', ''), marked: i === 1 })),
  };
}

/**
 * @param {'cost' | 'spread'} series
 * @param {string} title
 * @param {(values: number[]) => Axis} axisFor
 * @param {(value: number) => string} format
 */
function drawPlot(series, title, axisFor, format) {
  const plot = byId(`${series}-plot`);
  const { samples, seconds: now } = state;
  const last = samples.at(-1);
  const { width, height } = sizes.get(plot) ?? new DOMRect();
  const [right, foot] = [width - 3, height - BOTTOM];
  setText(byId(series), last && holds() ? format(last[series]) : UNKNOWN);
  plot.parentElement.classList.toggle('stale', !state.measuring || !isLive());
  if (!last) {
    assign(plot, { 'aria-label': `${title}: no value yet` });
    const middle = { x: '50%', y: '50%', 'text-anchor': 'middle' };
    return setChildren(plot, [svg('text', middle, 'Waiting for the cells to add up')]);
  }

  const window = WINDOWS_SECONDS.find(seconds => seconds >= now - samples[0].seconds) ?? Math.max(...WINDOWS_SECONDS);
  const axis = axisFor(samples.map(sample => sample[series]));
  /** @param {number} seconds */
  const x = seconds => (right - (right - LEFT) * Math.min(1, (now - seconds) / window)).toFixed(1);
  /** @param {number} value */
  const y = value => (foot - (foot - TOP) * axis.position(value)).toFixed(1);

  // A value holds until the next sample, which is taken only when something has changed.
  const start = `M${x(samples[0].seconds)} ${y(samples[0][series])}`;
  const trace = `${start}${samples.map(sample => `H${x(sample.seconds)}V${y(sample[series])}`).join('')}H${right}`;
  assign(plot, { 'aria-label': `${title}: from ${format(samples[0][series])} to ${format(last[series])}` });
  return setChildren(plot, [
    ...axis.lines.flatMap(({ value, text, marked }) => [
      svg('path', { class: marked ? 'mark' : 'grid', d: `M${LEFT} ${y(value)}H${right}` }),
      svg('text', { x: LEFT - 6, y: y(value), dy: 3.5, 'text-anchor': 'end' }, text),
    ]),
    svg('text', { x: LEFT, y: foot + 16 }, `${window} s ago`),
    svg('text', { x: right, y: foot + 16, 'text-anchor': 'end' }, 'now'),
    svg('path', { class: 'trace', d: trace }),
    svg('circle', { cx: right, cy: y(last[series]), r: 3 }),
  ]);
}

export function drawPlots() {
  drawPlot('cost', 'Total cost', costAxis, number);
  const spread = state.swarm.density ? 'Mass spread' : 'Area spread';
  setText(byId('spread-title'), spread);
  drawPlot('spread', spread, spreadAxis, percent);
}

export function watchPlotSizes() {
  const observer = new ResizeObserver(entries => {
    for (const { target, contentRect } of entries) sizes.set(target, contentRect);
    drawPlots();
  });
  for (const plot of document.querySelectorAll('.plot')) observer.observe(plot);
}
