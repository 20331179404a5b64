// Scales below and left of the workspace, in the scenario file's coordinates. They stay on screen when it is zoomed.
import { byId, setChildren, svg } from './dom.js';
import { coordinate, ticks } from './format.js';
import { state } from './state.js';
import { fromPixels, toPixels, view } from './view.js';

const BAND_PIXELS = 24;
const GAP_PIXELS = 40;
const DIGIT_PIXELS = 7;

/** @param {number} low @param {number} high */
function labels(low, high) {
  if (high <= low) return [];
  const pixelsPerTick = GAP_PIXELS + DIGIT_PIXELS * coordinate(high, GAP_PIXELS / view.scale).length;
  const { step, values } = ticks(low, high, (high - low) * view.scale / pixelsPerTick);
  return values.map(value => ({ value, text: coordinate(value, step) }));
}

export function drawRulers() {
  const { extent, width, height } = view;
  const corner = toPixels({ x: extent.minX, y: extent.minY });
  const left = Math.max(BAND_PIXELS, corner.x);
  const bottom = Math.min(height - BAND_PIXELS, corner.y);
  const low = fromPixels({ x: BAND_PIXELS, y: height - BAND_PIXELS });
  const high = fromPixels({ x: width, y: 0 });

  const parts = [];
  if (corner.x < left) parts.push(svg('rect', { width: left, height }));
  if (corner.y > bottom) parts.push(svg('rect', { y: bottom, width, height: BAND_PIXELS }));
  let marks = '';
  for (const { value, text } of labels(Math.max(low.x, extent.minX), Math.min(high.x, extent.maxX))) {
    const { x } = toPixels({ x: value, y: 0 });
    marks += `M${x} ${bottom + 1}v4`;
    parts.push(svg('text', { x, y: bottom + 17 }, text));
  }
  for (const { value, text } of labels(Math.max(low.y, extent.minY), Math.min(high.y, extent.maxY))) {
    const { y } = toPixels({ x: 0, y: value });
    marks += `M${left - 1} ${y}h-4`;
    parts.push(svg('text', { transform: `translate(${left - 9} ${y}) rotate(-90)` }, text));
  }
  const known = state.swarm.workspace || state.nodes.size > 0;
  setChildren(byId('rulers'), known ? [...parts, svg('path', { d: marks })] : []);
}
