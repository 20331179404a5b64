// Everything the page shows, in one object. Modules change it and call `redraw`; drawing happens once a frame.

/** @typedef {{x: number, y: number}} Point In the scenario file's coordinates, unless it is said to be in pixels. */
/** @typedef {{minX: number, minY: number, maxX: number, maxY: number}} Box */
/** @typedef {number[]} Ring A closed polyline: x, y, x, y and so on. */
/** @typedef {{at: Point, p: import('./metric.js').Matrix, mu: number, share: number}} Agent */
/**
 * @typedef {object} Cell
 * @property {number} area
 * @property {Point} [centroid]
 * @property {number} [mass] Present under a density.
 * @property {number} pieces
 * @property {string[]} neighbors
 * @property {number} [commRadius]
 * @property {number} [peersHeard] Absent when hqvp worked the cell out, for a node that publishes none.
 * @property {Box} [listening] Absent when the node listens to the whole swarm.
 */
/**
 * @typedef {object} SwarmNode
 * @property {string} id
 * @property {'certified' | 'uncertified' | 'duplicate' | 'offline' | 'missing'} condition
 * @property {string} state The node's own word.
 * @property {string} note Its progress towards the goal.
 * @property {boolean} [powered] Present for virtual nodes only.
 * @property {string} color
 * @property {Agent} [agent]
 * @property {Cell} [cell]
 * @property {Ring[]} rings
 * @property {{name: string, value: number, unit: string, standsOut: boolean}[]} [readings]
 * @property {Partial<Record<'solveMillis' | 'freeHeap' | 'signal' | 'reconnects' | 'dropped', number>>} [health]
 */
/**
 * @typedef {object} SwarmEvent
 * @property {string} id
 * @property {Point} at
 * @property {{node: string, certified: boolean}[]} claims
 * @property {number} age The seconds since it was published.
 */
/** @typedef {{seconds: number, cost: number, spread: number}} Sample */
/** @typedef {{at: Point, weight: number, covariance: import('./metric.js').Matrix}} Peak */
/** @typedef {{base: number, peaks: Peak[]}} Density */
/** @typedef {{started: string, seconds: number, length: number, playing: boolean, speed: number}} Playback */
/**
 * @typedef {object} Swarm
 * @property {string} name
 * @property {string} broker
 * @property {boolean} connected
 * @property {Ring} [workspace]
 * @property {Ring[]} [floor] The walls, where they are not the convex `workspace`.
 * @property {Ring[]} [obstacles]
 * @property {Density} [density]
 * @property {{name: string, mean: number, min: number, max: number, unit: string}[]} means
 * @property {boolean} hasReference
 * @property {string} [goal]
 * @property {SwarmEvent[]} events
 * @property {number} ignored How many messages hqvp could not read.
 */
/** @typedef {{at?: Point, axes?: import('./metric.js').Axes, mu?: number, share?: number}} Change */

export const REFERENCE_ID = '$reference';

export const state = {
  /** @type {'connecting' | 'open' | 'lost'} */
  server: 'connecting',
  /** @type {Swarm} */
  swarm: { name: '', broker: '', connected: false, hasReference: false, means: [], events: [], ignored: 0 },
  /**
   * Present when the swarm is a recording.
   * @type {Playback | undefined}
   */
  playback: undefined,
  /**
   * In the order in which people count: n2 before n10.
   * @type {Map<string, SwarmNode>}
   */
  nodes: new Map(),
  /** @type {Sample[]} */
  samples: [],
  /** False while the cells do not add up, when the last sample is out of date. */
  measuring: false,
  /** The server's clock, which the samples use. */
  seconds: 0,
  /** @type {string | undefined} */
  selectedId: undefined,
  /** @type {number | undefined} */
  selectedPeak: undefined,
  /**
   * What the next click on the ground adds: 'node' or 'peak'.
   * @type {string | undefined}
   */
  placing: undefined,
  /** @type {string | undefined} */
  hoveredId: undefined,
  /**
   * What was asked of a node and is not yet in what it publishes.
   * @type {Map<string, Change>}
   */
  wishes: new Map(),
  /**
   * Where the keyboard drops an event.
   * @type {Point | undefined}
   */
  crosshair: undefined,
};

export const selectedNode = () => state.nodes.get(state.selectedId ?? '');

export const isLive = () => state.server === 'open' && state.swarm.connected;

export const takesCommands = () => isLive() && !state.playback;

/** @param {string | undefined} id */
export function select(id) {
  [state.selectedId, state.selectedPeak] = [id, undefined];
  redraw();
}

/** @param {number | undefined} index */
export function selectPeak(index) {
  [state.selectedId, state.selectedPeak] = [undefined, index];
  redraw();
}

/**
 * Selects the node `steps` further down the list, round its ends.
 * @param {number} steps
 */
export function selectNext(steps) {
  const ids = [...state.nodes.keys()];
  const index = ids.indexOf(state.selectedId ?? '');
  select(ids.at(index < 0 ? Math.min(steps, 0) : (index + steps) % ids.length));
}

/** @type {(() => void)[]} */
const painters = [];
let scheduled = false;

/** @param {(() => void)[]} added */
export const onRedraw = (...added) => painters.push(...added);

export function redraw() {
  if (scheduled) return;
  scheduled = true;
  requestAnimationFrame(() => {
    scheduled = false;
    for (const paint of painters) paint();
  });
}
