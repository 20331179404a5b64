// The map's keys. They act only while the map has the focus, so they never take keys from a form or a screen reader.
import { dropEvent, intended, setNode, togglePower } from './commands.js';
import { byId, setText } from './dom.js';
import { point, ticks } from './format.js';
import { ZOOM_STEP } from './pointer.js';
import { redraw, select, selectedNode, selectNext, state } from './state.js';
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
  reveal(at);
  announce(point(at, 1 / view.scale));
  redraw();
}

/** @param {number} right @param {number} up @param {boolean} far */
function move(right, up, far) {
  const step = ticks(0, LEAST_STEP_PIXELS / view.scale, 1).step * (far ? 5 : 1);
  /** @param {import('./state.js').Point} at */
  const stepped = ({ x, y }) => ({ x: x + right * step, y: y + up * step });
  const node = selectedNode();
  const agent = intended(node);
  if (!node) {
    aim(snapped(stepped(state.crosshair ?? view.center)));
  } else if (agent) {
    setNode(node.id, { at: stepped(agent.at) });
    reveal(stepped(agent.at));
  }
}

/** @param {(axes: Axes) => Partial<Axes>} change */
function reshape(change) {
  const node = selectedNode();
  const agent = intended(node);
  if (node && agent) setNode(node.id, { axes: { ...agent.axes, ...change(agent.axes) } });
}

/** The first Enter brings the crosshair back, so that no event lands where the user cannot see. */
function enter() {
  if (state.crosshair && !selectedNode()) return dropEvent(state.crosshair);
  aim(snapped(state.crosshair ?? view.center));
  return select(undefined);
}

/** @param {number} factor */
const zoomOnFocus = factor => zoom(factor, selectedNode()?.agent?.at ?? state.crosshair);

/** @type {Record<string, (shift: boolean) => unknown>} */
const actions = {
  n: () => visit(1),
  p: () => visit(-1),
  escape: () => select(undefined),
  arrowleft: shift => move(-1, 0, shift),
  arrowright: shift => move(1, 0, shift),
  arrowup: shift => move(0, 1, shift),
  arrowdown: shift => move(0, -1, shift),
  r: shift => reshape(({ degrees }) => ({ degrees: degrees + (shift ? -TURN_DEGREES : TURN_DEGREES) })),
  s: shift => reshape(({ along, across }) => {
    const factor = shift ? 1 / STRETCH : STRETCH;
    return { along: along / factor, across: across * factor };
  }),
  o: () => {
    const node = selectedNode();
    if (node) togglePower(node);
  },
  enter,
  '+': () => zoomOnFocus(ZOOM_STEP),
  '=': () => zoomOnFocus(ZOOM_STEP),
  '-': () => zoomOnFocus(1 / ZOOM_STEP),
  0: fit,
  '?': () => byId('keys').togglePopover(),
};

export function enableKeyboard() {
  byId('map').addEventListener('keydown', (/** @type {KeyboardEvent} */ event) => {
    const action = actions[event.key.toLowerCase()];
    const closesHelp = event.key === 'Escape' && byId('keys').matches(':popover-open');
    if (!action || closesHelp || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (!event.repeat || ![actions.o, actions.enter].includes(action)) action(event.shiftKey);
  });
}
