// Finds room for the nodes' names: above the node, else below it, else nowhere.
import { byId, setChildren, svg } from './dom.js';
import { shortId } from './format.js';
import { isWell, state } from './state.js';
import { toPixels, view } from './view.js';

/** @typedef {Required<import('./state.js').SwarmNode>} PlacedNode */

const CHARACTER_PIXELS = 7.5;
const LINE_PIXELS = 13;
const MARKER_PIXELS = 12;
/** From the node to the middle of its label; negative is above. */
const LABEL_OFFSET = -19;
/** More names than this would be noise; zooming in brings them back. */
const MOST_NAMES = 100;

/**
 * Nodes that are selected, pointed at or in trouble choose first, and are named even in a crowd.
 * @param {PlacedNode} node
 */
function rank(node) {
  if (node.id === state.selectedId || node.id === state.hoveredId) return 0;
  return isWell(node) ? 2 : 1;
}

/** @param {PlacedNode} node */
function isOnScreen(node) {
  const { x, y } = toPixels(node.agent.at);
  return x >= 0 && y >= 0 && x <= view.width && y <= view.height;
}

/** The middle and the width of each marker and name on screen. @type {{x: number, y: number, width: number}[]} */
let taken = [];

/** Whether a text there would touch no marker or name. @param {number} x @param {number} y @param {number} width */
export const isFree = (x, y, width) =>
  taken.every(other => Math.abs(other.x - x) >= (other.width + width) / 2 || Math.abs(other.y - y) >= LINE_PIXELS);

/** @param {PlacedNode[]} placed */
export function drawLabels(placed) {
  const nodes = placed.filter(isOnScreen);
  taken = nodes.map(node => ({ ...toPixels(node.agent.at), width: MARKER_PIXELS }));
  const named = nodes.filter(node => nodes.length <= MOST_NAMES || rank(node) < 2).sort((a, b) => rank(a) - rank(b));
  const labels = [];
  for (const node of named.slice(0, MOST_NAMES)) {
    const { x, y } = toPixels(node.agent.at);
    const width = shortId(node.id).length * CHARACTER_PIXELS;
    const free = [LABEL_OFFSET, -LABEL_OFFSET].find(offset => isFree(x, y + offset, width));
    const offset = free ?? (rank(node) === 0 ? LABEL_OFFSET : undefined);
    if (offset === undefined) continue;
    labels.push(svg('text', { x, y: y + offset, class: rank(node) === 0 ? 'selected' : '' }, shortId(node.id)));
    taken.push({ x, y: y + offset, width });
  }
  setChildren(byId('labels'), labels);
}
