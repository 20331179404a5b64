// Follows the server's stream of frames. The first holds everything, and later ones only what is new.
import { redraw, select, state } from './state.js';
import { forget } from './undo.js';

/**
 * @typedef {object} Frame
 * @property {string} run Another each time that hqvp is started.
 * @property {string} time
 * @property {number} seconds
 * @property {import('./state.js').Swarm} swarm
 * @property {import('./state.js').SwarmNode[]} nodes
 * @property {string[]} removed
 * @property {import('./state.js').Sample[]} samples
 * @property {number} oldestSample
 * @property {boolean} measuring
 * @property {import('./state.js').Playback} [playback]
 * @property {import('./state.js').Drawing} [drawing]
 */

const RETRY_MILLIS = 1000;
/** The server sends a frame at least once a second. */
const SILENCE_MILLIS = 8000;
const natural = new Intl.Collator('en', { numeric: true });

/** @type {EventSource | undefined} */
let source;
let timer = 0;
let run = '';

/** @param {Frame} frame @param {boolean} first */
function apply(frame, first) {
  if (run !== frame.run) {
    // What was done to the last swarm means nothing to this one.
    run = frame.run;
    forget();
    select(undefined);
  }
  if (first) {
    state.nodes = new Map();
    state.samples = [];
  }
  const joined = frame.nodes.some(node => !state.nodes.has(node.id));
  for (const id of frame.removed) state.nodes.delete(id);
  for (const node of frame.nodes) state.nodes.set(node.id, node);
  if (joined) state.nodes = new Map([...state.nodes].sort(([a], [b]) => natural.compare(a, b)));

  const kept = frame.playback ? [] : state.samples.filter(sample => sample.seconds >= frame.oldestSample);
  state.samples = [...kept, ...frame.samples];
  state.measuring = frame.measuring;
  state.swarm = frame.swarm;
  state.playback = frame.playback;
  state.drawing = frame.drawing;
  state.seconds = frame.seconds;
  state.time = Date.parse(frame.time);
  state.server = 'open';
  redraw();
}

/** @param {() => void} action @param {number} millis */
function next(action, millis) {
  clearTimeout(timer);
  timer = setTimeout(action, millis);
}

function lose() {
  source?.close();
  state.server = 'lost';
  redraw();
  next(open, RETRY_MILLIS);
}

function open() {
  source?.close();
  clearTimeout(timer);
  // Browsers allow six connections to a server, so streams in hidden tabs would starve the commands of this one.
  if (document.hidden) return;

  let first = true;
  source = new EventSource('api/stream');
  source.onerror = lose;
  source.onmessage = message => {
    apply(JSON.parse(message.data), first);
    first = false;
    next(lose, SILENCE_MILLIS);
  };
  next(lose, SILENCE_MILLIS);
}

export function followServer() {
  document.addEventListener('visibilitychange', open);
  open();
}
