// Everything the page shows, in one object. Modules change it and call `redraw`; drawing happens once a frame.

/** @typedef {{x: number, y: number}} Point In the scenario file's coordinates, unless it is said to be in pixels. */
/** @typedef {{minX: number, minY: number, maxX: number, maxY: number}} Box */
/** @typedef {number[]} Ring A closed polyline: x, y, x, y and so on. */
/** @typedef {{at: Point, p: import('./metric.js').Matrix, mu: number, share: number, room?: string}} Agent */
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
 * @property {'certified' | 'asleep' | 'uncertified' | 'duplicate' | 'offline' | 'missing'} condition
 * @property {string} state The node's own word.
 * @property {string} note Its progress towards the goal.
 * @property {boolean} [powered] Present for virtual nodes only.
 * @property {string} color
 * @property {Agent} [agent] Its `room` is present only where the file names one.
 * @property {string} [room] The one that it is in.
 * @property {boolean} [offFloor]
 * @property {Point} [waypoint] Where a robot has been sent.
 * @property {string} [lastReport] When a probe that sleeps was last heard.
 * @property {string} [fault] What is wrong with its sensors.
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
 * @typedef {object} Mean
 * @property {string} name
 * @property {number} mean
 * @property {number} min
 * @property {number} max
 * @property {string} unit
 * @property {boolean} complete False while it may leave out nodes or area.
 * @property {number} [covered] The part of the floor, or of the room, that it speaks for.
 */
/** @typedef {{name: string, rings: Ring[], area: number, covered: number, living: number, means: Mean[]}} Room */
/** @typedef {{id?: number, kind: 'room' | 'obstacle' | 'floor' | 'hole', name?: string, corners: Point[]}} Shape */
/**
 * @typedef {object} Drawing
 * @property {Shape[]} shapes
 * @property {number} [range] That of new sensors.
 * @property {string[]} warnings
 * @property {boolean} isTraced Whether the picture was there before the shapes.
 * @property {boolean} canUndo
 * @property {boolean} canRedo
 * @property {boolean} isSaved
 * @property {string} [progress] The planner's, while it works.
 */
/**
 * @typedef {object} Swarm
 * @property {string} name
 * @property {string} broker
 * @property {boolean} connected
 * @property {Ring} [workspace]
 * @property {Ring[]} [floor] The walls, where they are not the convex `workspace`.
 * @property {Ring[]} [obstacles]
 * @property {Density} [density]
 * @property {Room[]} rooms
 * @property {number} [covered] The part of the floor that lies in some cell.
 * @property {{box: Box, version: number}} [backdrop]
 * @property {Point} [origin] For a site in degrees, the longitude and latitude of 0, 0.
 * @property {Mean[]} means
 * @property {boolean} hasRanges
 * @property {boolean} hasReference
 * @property {string} [goal]
 * @property {SwarmEvent[]} events
 * @property {number} ignored How many messages hqvp could not read.
 */
/** @typedef {{at?: Point, axes?: import('./metric.js').Axes, mu?: number, share?: number, room?: string}} Change */

export const REFERENCE_ID = '$reference';

export const state = {
  /** @type {'connecting' | 'open' | 'lost'} */
  server: 'connecting',
  /** @type {Swarm} */
  swarm: {
    name: '', broker: '', connected: false, hasReference: false, hasRanges: false, rooms: [], means: [], events: [],
    ignored: 0,
  },
  /**
   * Present when the swarm is a site that is being drawn.
   * @type {Drawing | undefined}
   */
  drawing: undefined,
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
  /** The date that is shown, in milliseconds. */
  time: 0,
  /** @type {string | undefined} */
  selectedId: undefined,
  /** @type {number | undefined} */
  selectedPeak: undefined,
  /** The id of a drawing's shape. @type {number | undefined} */
  selectedShape: undefined,
  /** @type {number | undefined} */
  selectedCorner: undefined,
  dragging: false,
  /**
   * The tool in hand: 'node' or 'peak', and in a drawing 'room', 'obstacle', 'scale' or 'picture'.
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

/** @param {SwarmNode} node */
export const isWell = node => node.condition === 'certified' || node.condition === 'asleep';

export const isLive = () => state.server === 'open' && state.swarm.connected;

export const takesCommands = () => isLive() && !state.playback;

/** @param {Partial<typeof state>} chosen */
function selectOnly(chosen) {
  state.selectedId = state.selectedPeak = state.selectedShape = state.selectedCorner = undefined;
  Object.assign(state, chosen);
  redraw();
}

/** @param {string | undefined} id */
export const select = id => selectOnly({ selectedId: id });

/** @param {number | undefined} index */
export const selectPeak = index => selectOnly({ selectedPeak: index });

/** @param {number | undefined} id @param {number} [corner] */
export const selectShape = (id, corner) => selectOnly({ selectedShape: id, selectedCorner: corner });

/** @param {string | undefined} tool */
export function pickUp(tool) {
  state.placing = tool || undefined;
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
