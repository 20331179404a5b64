// The map's keys. They never take a key from a field, a list or a button that has a use for it.
import { addNode, changeable, redo, removeNode, setNode, togglePower, undo } from './changes.js';
import { addPeak, changePeak, removePeak, selectedPeak, selectNextPeak } from './density.js';
import { byId, setText } from './dom.js';
import { ticks } from './format.js';
import { placeText } from './places.js';
import { togglePlaying } from './playback.js';
import { ZOOM_STEP } from './pointer.js';
import {
  aimPen, closeShape, dropLastCorner, isDrawingShape, liftPen, moveSelected, pen, removeSelected, selectedShape,
  selectNextShape,
} from './shapes.js';
import { pickUp, redraw, select, selectedNode, selectNext, state } from './state.js';
import { place } from './toolbar.js';
import { fit, reveal, snapped, view, zoom } from './view.js';

/** @typedef {import('./metric.js').Axes} Axes */

const LEAST_STEP_PIXELS = 5;
const TURN_DEGREES = 15;
const STRETCH = 1.25;

/** @param {string} text */
const announce = text => setText(byId('announcer'), text);

/** @param {number} steps */
function visit(steps) {
  selectNext(steps);
  const node = selectedNode();
  reveal(node?.agent?.at);
  if (node) announce(`${node.id}, ${node.state}`);
}

/** @param {import('./state.js').Point} at */
function aim(at) {
  state.crosshair = at;
  if (isDrawingShape()) aimPen(at);
  reveal(at);
  announce(placeText(at, 1 / view.scale));
  redraw();
}

/** @param {number} right @param {number} up @param {KeyboardEvent} event */
function move(right, up, { shiftKey: far, repeat }) {
  const step = ticks(0, LEAST_STEP_PIXELS / view.scale, 1).step * (far ? 5 : 1);
  /** @param {import('./state.js').Point} at */
  const stepped = ({ x, y }) => ({ x: x + right * step, y: y + up * step });
  const node = selectedNode();
  const agent = node && changeable(node);
  const peak = selectedPeak();
  if (peak) {
    changePeak({ at: stepped(peak.at) }, repeat);
    reveal(stepped(peak.at));
  } else if (selectedShape() && !state.placing) {
    moveSelected(stepped);
  } else if (!node) {
    aim(snapped(stepped(state.crosshair ?? view.center)));
  } else if (agent) {
    setNode(node.id, { at: stepped(agent.at) }, repeat);
    reveal(stepped(agent.at));
  }
}

/** @param {(axes: Axes) => Partial<Axes>} change */
function reshape(change) {
  const node = selectedNode();
  const agent = node && changeable(node);
  if (node && agent) setNode(node.id, { axes: { ...agent.axes, ...change(agent.axes) } });
}

/**
 * The first press brings the crosshair back, so that nothing lands where the user cannot see.
 * @param {(at: import('./state.js').Point) => unknown} put
 */
function atCrosshair(put) {
  if (state.crosshair && !selectedNode() && !selectedPeak()) return put(state.crosshair);
  aim(snapped(state.crosshair ?? view.center));
  return select(undefined);
}

function remove() {
  const node = selectedNode();
  if (pen.corners.length > 0) dropLastCorner();
  else if (node) removeNode(node);
  else if (selectedPeak()) removePeak();
  else removeSelected();
}

/** Lets go of one thing at a time: the shape under the pen, the tool, the selection. */
function escape() {
  if (pen.corners.length > 0) liftPen();
  else if (state.drawing && state.placing) pickUp(undefined);
  else [pickUp, select].forEach(choose => choose(undefined));
}

/** @param {number} factor */
const zoomOnFocus = factor => zoom(factor, selectedNode()?.agent?.at ?? state.crosshair);

/** @type {Record<string, (event: KeyboardEvent) => unknown>} */
const actions = {
  n: () => visit(1),
  p: () => visit(-1),
  escape,
  arrowleft: event => move(-1, 0, event),
  arrowright: event => move(1, 0, event),
  arrowup: event => move(0, 1, event),
  arrowdown: event => move(0, -1, event),
  r: ({ shiftKey }) => reshape(({ degrees }) => ({ degrees: degrees + (shiftKey ? -TURN_DEGREES : TURN_DEGREES) })),
  s: ({ shiftKey }) => reshape(({ along, across }) => {
    const factor = shiftKey ? 1 / STRETCH : STRETCH;
    return { along: along / factor, across: across * factor };
  }),
  o: () => {
    const node = selectedNode();
    if (node) togglePower(node);
  },
  enter: () => (isDrawingShape() && pen.corners.length > 0 && !state.crosshair ? closeShape() : atCrosshair(place)),
  a: () => atCrosshair(addNode),
  d: ({ shiftKey }) => (shiftKey ? atCrosshair(addPeak) : selectNextPeak()),
  delete: remove,
  u: ({ shiftKey }) => (shiftKey ? redo() : undo()),
  c: ({ shiftKey }) => selectNextShape(shiftKey),
  ' ': () => state.playback && togglePlaying(),
  '+': () => zoomOnFocus(ZOOM_STEP),
  '=': () => zoomOnFocus(ZOOM_STEP),
  '-': () => zoomOnFocus(1 / ZOOM_STEP),
  0: fit,
  '?': () => byId('keys').togglePopover(),
};

/** A key that is held down does these only once. */
const SINGLE = ['o', 'enter', 'a', 'd', 'delete', 'u', ' '];

/**
 * The map takes every key. Elsewhere only characters count, since the other keys press buttons and scroll.
 * @param {KeyboardEvent} event
 */
function isForMap({ target, key }) {
  if (target === byId('map')) return true;
  if (/** @type {Element} */ (target).matches('input[type=number], input[type=text], select')) return false;
  return key === ' ' ? !!state.playback && target === document.body : key.length === 1 || key === 'Escape';
}

/** @param {KeyboardEvent} event */
function nameOf({ key, ctrlKey, metaKey, altKey }) {
  if (ctrlKey || metaKey || altKey) return key.toLowerCase() === 'z' && !altKey ? 'u' : '';
  return key === 'Backspace' ? 'delete' : key.toLowerCase();
}

export function enableKeyboard() {
  document.addEventListener('keydown', event => {
    const name = nameOf(event);
    const isCovered = name !== '?' && document.querySelector(':popover-open, dialog[open]');
    if (!Object.hasOwn(actions, name) || isCovered || event.defaultPrevented || !isForMap(event)) return;
    event.preventDefault();
    byId('map').focus({ preventScroll: true });
    if (!event.repeat || !SINGLE.includes(name)) actions[name](event);
  });
}
