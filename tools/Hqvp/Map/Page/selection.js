// Draws what belongs to the selected node: its cell, E_i, A_i, what it listens to, and the handles of its metric.
import { intended } from './changes.js';
import { assign, byId, setText, show } from './dom.js';
import { isRound, RADIANS_PER_DEGREE, scaleFor, toEigenvalue } from './metric.js';
import { linksPath, nodeAt } from './scene.js';
import { redraw, selectedNode, state } from './state.js';
import { clipped, linePath, ringsPath, toPixels, translation, view } from './view.js';

/** @typedef {import('./state.js').Point} Point */
/** @typedef {import('./state.js').SwarmNode} SwarmNode */
/** @typedef {import('./metric.js').Axes} Axes */

const METRIC_PIXELS = 38;
const SHORTEST_ARM_PIXELS = 16;
const LONGEST_ARM_PIXELS = 240;

/** @type {{node?: SwarmNode, ellipse?: number[], region?: number[], listening?: number[][], whyNone?: string}} */
let bounds = {};
let fetching = false;

/**
 * E_i and A_i are not in the stream: with a mean reference agent, one move would resend them for every node.
 * @param {SwarmNode} node
 */
async function fetchBounds(node) {
  fetching = true;
  try {
    const response = await fetch(`api/bounds?node=${encodeURIComponent(node.id)}`);
    bounds = { ...(response.ok ? await response.json() : {}), node };
  } catch {
    bounds = { node };
  }
  fetching = false;
  redraw();
}

/** Half axes are `scale / sqrt(eigenvalue)` pixels. It holds while the node is selected, so handles stay put. */
let grip = { id: '', scale: 1 };

/** A range is drawn at its true size. @param {number} pixels */
const limited = pixels =>
  Math.max(SHORTEST_ARM_PIXELS, Math.min(state.swarm.hasRanges ? Infinity : LONGEST_ARM_PIXELS, pixels));

/** @param {number} eigenvalue */
const arm = eigenvalue => limited(grip.scale / Math.sqrt(Math.max(Number.MIN_VALUE, eigenvalue)));

/**
 * The handle under a pixel. It gives way to another node that is nearer, or that is squarely hit.
 * @param {Point} pixel
 * @param {number} reach
 * @returns {'along' | 'across' | undefined}
 */
export function handleAt(pixel, reach) {
  const agent = intended(selectedNode());
  if (!agent || byId('metric').hasAttribute('hidden')) return undefined;
  const center = toPixels(agent.at);
  const fromNode = Math.hypot(center.x - pixel.x, center.y - pixel.y);
  return /** @type {const} */ (['along', 'across']).find((axis, quarters) => {
    const angle = (agent.axes.degrees + 90 * quarters) * RADIANS_PER_DEGREE;
    const length = arm(agent.axes[axis]);
    const [x, y] = [center.x + length * Math.cos(angle), center.y - length * Math.sin(angle)];
    const away = Math.hypot(x - pixel.x, y - pixel.y);
    return away < Math.min(reach, fromNode) && !nodeAt(pixel, Math.max(away, reach / 2), state.selectedId);
  });
}

/**
 * The metric with one handle pulled to a pixel.
 * @param {{at: Point, axes: Axes}} agent
 * @param {'along' | 'across'} axis
 * @param {Point} pixel
 * @returns {Axes}
 */
export function pulled(agent, axis, pixel) {
  const center = toPixels(agent.at);
  const [dx, dy] = [pixel.x - center.x, center.y - pixel.y];
  const length = limited(Math.hypot(dx, dy));
  const degrees = Math.round(Math.atan2(dy, dx) / RADIANS_PER_DEGREE) - (axis === 'across' ? 90 : 0);
  if (!state.swarm.hasRanges) {
    return { ...agent.axes, [axis]: Number(((grip.scale / length) ** 2).toPrecision(3)), degrees };
  }
  // The first handle of a round range is its radius, and only the second makes an ellipse of it.
  const eigenvalue = toEigenvalue(Number((length / grip.scale).toPrecision(2)));
  return axis === 'along' && isRound(agent.axes)
    ? { along: eigenvalue, across: eigenvalue, degrees: 0 }
    : { ...agent.axes, [axis]: eigenvalue, degrees };
}

/** @param {SwarmNode | undefined} node */
function drawEditor(node) {
  show(byId('editor'), !!node?.agent);
  if (!node?.agent) {
    grip.id = '';
    return;
  }
  const agent = intended(node);
  const at = agent?.at ?? node.agent.at;
  assign(byId('tether'), { d: linePath(node.agent.at, at) });
  assign(byId('grip'), { transform: translation(at) });
  const hasHandles = agent && !state.placing && (state.swarm.hasRanges || !state.drawing);
  show(byId('metric'), !!hasHandles);
  if (!hasHandles) return;

  const { axes } = agent;
  if (grip.id !== node.id) grip = { id: node.id, scale: scaleFor(axes, METRIC_PIXELS) };
  if (state.swarm.hasRanges) grip.scale = view.scale;
  const [ellipse, along, across] = assign(byId('metric'), { transform: `rotate(${-axes.degrees})` }).children;
  assign(ellipse, { rx: arm(axes.along), ry: arm(axes.across) });
  assign(along, { cx: arm(axes.along) });
  assign(across, { cy: -arm(axes.across) });
}

export function drawSelection() {
  const node = selectedNode();
  if (node?.cell && bounds.node !== node && !fetching && !state.drawing) fetchBounds(node);
  const { ellipse, region, listening = [], whyNone = '' } =
    node?.cell && bounds.node?.id === node.id ? bounds : /** @type {typeof bounds} */ ({});
  setText(byId('no-bounds'), state.swarm.hasReference ? whyNone : '');
  const centroid = node?.cell?.centroid && toPixels(node.cell.centroid);
  const paths = {
    'own-cell': ringsPath(node?.rings ?? []),
    'own-links': node ? linksPath(node) : '',
    centroid: centroid ? `M${centroid.x - 4} ${centroid.y}h8m-4-4v8` : '',
    ellipse: ringsPath([clipped(ellipse)]),
    region: ringsPath([clipped(region)]),
    listening: ringsPath(listening.map(ring => clipped(ring))),
  };
  for (const [id, d] of Object.entries(paths)) assign(byId(id), { d });
  drawEditor(node);

  byId('map').classList.toggle('aiming', !!state.crosshair && !node && state.selectedPeak === undefined);
  if (state.crosshair) assign(byId('crosshair'), { transform: translation(state.crosshair) });
}

export function enableLayerSwitches() {
  for (const box of /** @type {NodeListOf<HTMLInputElement>} */ (document.querySelectorAll('[data-layer]'))) {
    box.onchange = () => show(byId(box.dataset.layer ?? ''), box.checked);
    show(byId(box.dataset.layer ?? ''), box.checked);
  }
}
