// Scales below and left of the workspace, in the scenario file's coordinates. They stay on screen when it is zoomed.
import { assign, byId, setChildren, setText, svg } from './dom.js';
import { coordinate, ticks, withUnit } from './format.js';
import { lengthUnit, placeText } from './places.js';
import { state } from './state.js';
import { fromPixels, toPixels, view } from './view.js';

const BAND_PIXELS = 24;
const GAP_PIXELS = 40;
const DIGIT_PIXELS = 7;

/** @param {number} low @param {number} high */
function labels(low, high) {
  if (high <= low) return [];
  const widest = withUnit(coordinate(high, GAP_PIXELS / view.scale), lengthUnit());
  const pixelsPerTick = GAP_PIXELS + DIGIT_PIXELS * widest.length;
  const { step, values } = ticks(low, high, (high - low) * view.scale / pixelsPerTick);
  return values.map(value => ({ value, text: withUnit(coordinate(value, step), lengthUnit()) }));
}

export function drawRulers() {
  const { width, height } = view;
  // A drawing has no edge yet, so its scales run along the window, and go on as a grid.
  const first = fromPixels({ x: BAND_PIXELS - 1, y: height - BAND_PIXELS + 1 });
  const high = fromPixels({ x: width, y: 0 });
  const extent = state.drawing ? { minX: first.x, minY: first.y, maxX: high.x, maxY: high.y } : view.extent;
  const corner = toPixels({ x: extent.minX, y: extent.minY });
  const left = Math.max(BAND_PIXELS, corner.x);
  const bottom = Math.min(height - BAND_PIXELS, corner.y);
  const low = fromPixels({ x: BAND_PIXELS, y: height - BAND_PIXELS });

  const parts = [];
  if (corner.x < left) parts.push(svg('rect', { width: left, height }));
  if (corner.y > bottom) parts.push(svg('rect', { y: bottom, width, height: BAND_PIXELS }));
  let [marks, grid] = ['', ''];
  for (const { value, text } of labels(Math.max(low.x, extent.minX), Math.min(high.x, extent.maxX))) {
    const { x } = toPixels({ x: value, y: 0 });
    if (x + text.length * DIGIT_PIXELS / 2 > width) continue;
    marks += `M${x} ${bottom + 1}v4`;
    grid += `M${x} 0V${height}`;
    parts.push(svg('text', { x, y: bottom + 17 }, text));
  }
  for (const { value, text } of labels(Math.max(low.y, extent.minY), Math.min(high.y, extent.maxY))) {
    const { y } = toPixels({ x: 0, y: value });
    if (y < text.length * DIGIT_PIXELS / 2) continue;
    marks += `M${left - 1} ${y}h-4`;
    grid += `M0 ${y}H${width}`;
    parts.push(svg('text', { transform: `translate(${left - 9} ${y}) rotate(-90)` }, text));
  }
  assign(byId('grid'), { d: state.drawing && !state.swarm.backdrop ? grid : '' });
  setText(byId('origin'), state.swarm.origin ? `Metres east and north of ${placeText({ x: 0, y: 0 }, 1)}` : '');
  const known = state.swarm.workspace || state.nodes.size > 0 || state.drawing;
  setChildren(byId('rulers'), known ? [...parts, svg('path', { d: marks })] : []);
}
