// Draws the swarm: the workspace, the published cells, the neighbour graph and the nodes. The workspace is hatched and
// the cells cover it, so whatever no live node claims shows as the hole.
import { assign, byId, itemList, svg } from './dom.js';
import { drawLabels } from './labels.js';
import { scaleFor, toAxes, toRange } from './metric.js';
import { anticlockwise } from './plane.js';
import { coloring, colorOf, shownReading } from './readings.js';
import { isLive, isWell, state } from './state.js';
import { areaPerNode, linePath, ringsPath, toPixels, translation, view } from './view.js';

/** @typedef {import('./state.js').SwarmNode} SwarmNode */

/** Below this many pixels a side for each node, the markers shrink. */
const CROWDED_PIXELS = 58;

const drawCells = itemList(byId('cells'), (/** @type {SwarmNode} */ node) => {
  const reading = shownReading(node);
  const color = reading ? colorOf(reading.value) : node.color;
  return svg('path', { 'data-node': node.id, class: reading ? '' : 'blank', color, d: ringsPath(node.rings) });
});

const OUTLIER_RING = ['halo', 'alert'].map(name => svg('circle', { class: name, r: 12 }));

/**
 * A small ellipse in the shape of the metric.
 * @param {import('./state.js').Agent} agent
 */
function footprint(agent) {
  const axes = toAxes(agent.p);
  const scale = scaleFor(axes, 9.5);
  return svg('ellipse', {
    rx: Math.min(24, scale / Math.sqrt(axes.along)),
    ry: Math.max(3, scale / Math.sqrt(axes.across)),
    transform: `rotate(${-axes.degrees})`,
  });
}

const drawMarkers = itemList(byId('markers'), (/** @type {Required<SwarmNode>} */ node) =>
  svg('g', { 'data-node': node.id, class: node.condition, transform: translation(node.agent.at) },
    [
      footprint(node.agent),
      ...(shownReading(node)?.standsOut ? OUTLIER_RING : []),
      svg('use', { href: `#${node.condition}` }),
    ]));

const drawRanges = itemList(byId('ranges'), (/** @type {Required<SwarmNode>} */ { agent }) => {
  const { along, across, degrees } = toAxes(agent.p);
  const [rx, ry] = [along, across].map(eigenvalue => (toRange(eigenvalue) * view.scale).toFixed(1));
  return svg('ellipse', { rx, ry, transform: `${translation(agent.at)} rotate(${-degrees})` });
});

/** A line from each robot to where it has been sent, with a cross at its end. @param {Required<SwarmNode>[]} nodes */
const waypointsPath = nodes => nodes.filter(node => node.waypoint)
  .map(node => `${linePath(node.agent.at, node.waypoint)}m-4-4l8 8m0-8l-8 8`).join('');

/**
 * Lines from a node to those of its neighbours that are online.
 * @param {SwarmNode} node
 * @param {(other: SwarmNode) => boolean} wanted
 */
export function linksPath(node, wanted = () => true) {
  let path = '';
  for (const id of node.cell?.neighbors ?? []) {
    const other = state.nodes.get(id);
    if (node.agent && other?.agent && other.cell && wanted(other)) path += linePath(node.agent.at, other.agent.at);
  }
  return path;
}

/**
 * The node under a pixel; of several on one spot, the selected one.
 * @param {import('./state.js').Point} pixel
 * @param {number} reach
 * @param {string} [except] the id of a node to pass over
 */
export function nodeAt(pixel, reach, except) {
  let nearest;
  for (const node of state.nodes.values()) {
    if (!node.agent || node.id === except) continue;
    const { x, y } = toPixels(node.agent.at);
    const distance = Math.hypot(x - pixel.x, y - pixel.y) - (node.id === state.selectedId ? 1 : 0);
    if (distance < reach) [nearest, reach] = [node, distance];
  }
  return nearest;
}

export function drawScene() {
  const nodes = [...state.nodes.values()];
  const currentView = JSON.stringify([view, coloring]);
  drawCells(nodes, currentView);
  const placed = /** @type {Required<SwarmNode>[]} */ (nodes.filter(node => node.agent));
  // Trouble goes on top: under the cover goal, a neighbour moves to the very spot where a node died.
  placed.sort((a, b) => Number(isWell(b)) - Number(isWell(a)));
  drawMarkers(placed, currentView);
  drawLabels(placed);
  drawRanges(placed.filter(node => state.swarm.hasRanges && node.cell), currentView);
  assign(byId('waypoints'), { d: waypointsPath(placed) });
  byId('waypoint-key').hidden = !placed.some(node => node.waypoint);

  const { workspace, floor, obstacles = [] } = state.swarm;
  const walls = ringsPath(floor ?? [workspace]);
  assign(byId('workspace'), { d: walls });
  assign(byId('walls'), { d: walls });
  assign(byId('obstacles'), { d: ringsPath(obstacles.map(anticlockwise)) });
  byId('obstacle-key').hidden = obstacles.length === 0;
  assign(byId('doubt'), { d: ringsPath(nodes.flatMap(node => (isWell(node) ? [] : node.rings))) });
  // A link that both ends report is drawn once.
  const links = nodes.map(node =>
    linksPath(node, other => node.id < other.id || !other.cell?.neighbors.includes(node.id)));
  assign(byId('graph'), { d: links.join('') });

  byId('map').classList.toggle('crowded', view.scale * Math.sqrt(areaPerNode()) < CROWDED_PIXELS);
  byId('map').classList.toggle('measured', !!coloring);
  byId('map').classList.toggle('placing', !!state.placing);
  byId('map').classList.toggle('ranged', state.swarm.hasRanges);
  byId('map').classList.toggle('bare', !!state.drawing && nodes.length === 0);
  byId('map').classList.toggle('stale', !isLive());
}
