// The selected node's readings, its cell and its health.
import { removeNode, togglePower } from './changes.js';
import { assign, byId, html, setChildren, setText } from './dom.js';
import { duration, measure, number, UNKNOWN, withUnit } from './format.js';
import { drawParameters } from './parameters.js';
import { areaText, lengthText, placeText } from './places.js';
import { roomName } from './rooms.js';
import { REFERENCE_ID, selectedNode, state } from './state.js';
import { span } from './view.js';

/** @typedef {import('./state.js').SwarmNode} SwarmNode */

/** The states that last and need a person. The others pass too quickly to be read. */
const WARNINGS = new Map(Object.entries({
  'switched off': 'Its peers take over its cell. These are its last known values.',
  'no data': 'Its device has not reported in time, or it was switched off here. These are its last known values.',
  offline: 'Its will arrived or it fell silent. These are its last known values.',
  missing: 'The file expects this board, and the broker has never heard of it. Check its power and its login.',
  silent: 'It hears nothing from the broker, so its cell may be out of date.',
  'duplicate-id': 'Two boards use this id. Give one of them another.',
  'table-full': 'It hears more peers than its table holds, so its cell may be too large.',
  overflowed: 'Its cell outgrew a fixed buffer and is not to be trusted.',
  'settings-differ': 'It and a peer have different swarm settings.',
}));

/** @param {string} id @param {Record<string, string | undefined>} facts */
const drawFacts = (id, facts) => setChildren(byId(id), Object.entries(facts).flatMap(
  ([name, value]) => (value ? [html('dt', {}, name), html('dd', {}, value)] : [])));

/** What a node does not report gets no row. @param {SwarmNode} node */
function drawHealth({ state: word, note, lastReport, health = {} }) {
  const facts = {
    State: word,
    'Last report': lastReport && `${duration((state.time - Date.parse(lastReport)) / 1000)} ago`,
    Goal: note,
    'Solve time': health.solveMillis === 0 ? 'under one clock tick' : measure(health.solveMillis, 'ms'),
    'Free heap': measure(health.freeHeap && health.freeHeap / 1024, 'KB'),
    Signal: measure(health.signal, 'dBm'),
    Reconnects: number(health.reconnects, 7),
    'Dropped messages': number(health.dropped, 7),
  };
  drawFacts('health', Object.fromEntries(Object.entries(facts).filter(([, text]) => text !== UNKNOWN)));
}

/** @param {SwarmNode} node */
function drawNodeReadings({ readings = [] }) {
  byId('readings').parentElement.hidden = readings.length === 0;
  drawFacts('readings', Object.fromEntries(readings.map(({ name, value, unit, standsOut }) =>
    [name, withUnit(number(value, 7), unit) + (standsOut ? ', stands out' : '')])));
}

/** @param {SwarmNode} node */
function drawCell({ cell, room, waypoint }) {
  if (!cell) return drawFacts('cell', { Room: room && roomName(room), Area: UNKNOWN });
  const box = cell.listening;
  const reach = box ? `${number(box.maxX - box.minX, 3)} × ${lengthText(box.maxY - box.minY)}` : 'everywhere';
  const neighbors = [...state.nodes.keys()].filter(id => cell.neighbors.includes(id));
  const hole = state.swarm.hasRanges ? 'uncovered ground' : 'hole';
  const others = cell.neighbors.filter(id => !state.nodes.has(id)).map(id => (id === REFERENCE_ID ? hole : id));
  return drawFacts('cell', {
    Room: room && roomName(room),
    Area: cell.area > 0 ? areaText(cell.area) + (cell.pieces > 1 ? ` in ${cell.pieces} pieces` : '') : 'empty',
    Mass: cell.mass === undefined ? undefined : number(cell.mass),
    Centroid: cell.centroid && placeText(cell.centroid, span() / 2000),
    Waypoint: waypoint && placeText(waypoint, span() / 2000),
    Neighbours: [...neighbors, ...others].join(', ') || 'none',
    'Listens to': cell.peersHeard === undefined
      ? undefined
      : `${reach}, ${cell.peersHeard} ${cell.peersHeard === 1 ? 'peer' : 'peers'}`,
    'Peers within': cell.commRadius === undefined ? undefined : `${lengthText(cell.commRadius)} (η)`,
    'Solved by': cell.peersHeard === undefined && !state.drawing ? 'hqvp; the node publishes no cell' : undefined,
  });
}

/** @param {SwarmNode} node */
function warningAbout(node) {
  if (WARNINGS.has(node.state)) return WARNINGS.get(node.state);
  if (node.fault) return `A sensor is failing: ${node.fault}`;
  return node.offFloor ? 'It stands off the floor.' : undefined;
}

export function drawInspector() {
  const node = selectedNode();
  byId('inspector').hidden = !node;
  byId('no-selection').hidden =
    !!node || state.nodes.size === 0 || !byId('peak').hidden || !!(state.playback ?? state.drawing);
  drawParameters(node);
  if (!node) return;

  const isVirtual = node.powered !== undefined;
  setText(byId('node-id'), node.id);
  setText(byId('node-kind'), isVirtual ? 'virtual' : 'remote');
  assign(byId('power'), { 'aria-checked': `${!!node.powered}` }).hidden = !isVirtual || !!state.playback;
  byId('remove-node').hidden = !(isVirtual || state.drawing) || !!state.playback;
  setText(byId('node-warning'), warningAbout(node) ?? '');
  byId('node-warning').hidden = !warningAbout(node);
  drawHealth(node);
  drawNodeReadings(node);
  drawCell(node);
}

export function enableInspector() {
  byId('power').onclick = () => {
    const node = selectedNode();
    if (node) togglePower(node);
  };
  byId('remove-node').onclick = () => {
    const node = selectedNode();
    if (node) removeNode(node);
  };
}
