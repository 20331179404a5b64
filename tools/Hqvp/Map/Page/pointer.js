// Mouse, pen and touch: drag a node or a handle, drag the ground to pan, click it to drop an event, wheel to zoom.
import { dropEvent, intended, setNode } from './commands.js';
import { byId } from './dom.js';
import { nodeAt } from './scene.js';
import { handleAt, pulled } from './selection.js';
import { redraw, select, selectedNode, state } from './state.js';
import { fit, fromPixels, pin, snapped, toPixels, zoom } from './view.js';

/** @typedef {import('./state.js').Point} Point */
/** @typedef {{move?: (pixel: Point) => void, click?: () => void}} Gesture */

/** A hand that moves less than this meant to click. */
const SLOP_PIXELS = 4;
export const ZOOM_STEP = 1.5;

/** @type {SVGSVGElement} */
const map = byId('map');

/** @param {MouseEvent} event @returns {Point} */
function pixelOf(event) {
  const { left, top } = map.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

/** @param {PointerEvent} event */
const reachOf = event => (event.pointerType === 'touch' ? 22 : 12);

/**
 * What a press at this pixel begins.
 * @param {Point} start
 * @param {number} reach
 * @returns {Gesture}
 */
function begin(start, reach) {
  const axis = handleAt(start, reach);
  const node = axis ? selectedNode() : nodeAt(start, reach);
  if (!node) {
    const at = fromPixels(start);
    return { move: pixel => pin(at, pixel), click: () => dropEvent(snapped(at)) };
  }

  select(node.id);
  const agent = intended(node);
  if (!agent) return {};
  if (axis) return { move: pixel => setNode(node.id, { axes: pulled(agent, axis, pixel) }) };
  const held = toPixels(agent.at);
  const [dx, dy] = [held.x - start.x, held.y - start.y];
  return { move: ({ x, y }) => setNode(node.id, { at: snapped(fromPixels({ x: x + dx, y: y + dy })) }) };
}

/** @param {string | undefined} id */
function hover(id) {
  if (id !== state.hoveredId) redraw();
  state.hoveredId = id;
  map.classList.toggle('over-grip', !!id);
}

export function enablePointer() {
  /** @type {(Gesture & {start: Point, moved: boolean}) | undefined} */
  let gesture;

  map.addEventListener('pointerdown', event => {
    if (event.button !== 0 || !event.isPrimary) return;
    const start = pixelOf(event);
    state.crosshair = undefined;
    gesture = { ...begin(start, reachOf(event)), start, moved: false };
    map.setPointerCapture(event.pointerId);
  });

  map.addEventListener('pointermove', event => {
    if (!event.isPrimary) return;
    const pixel = pixelOf(event);
    if (!gesture) {
      hover(handleAt(pixel, reachOf(event)) ? state.selectedId : nodeAt(pixel, reachOf(event))?.id);
    } else if (gesture.moved || Math.hypot(pixel.x - gesture.start.x, pixel.y - gesture.start.y) > SLOP_PIXELS) {
      gesture.moved = true;
      map.classList.add('dragging');
      gesture.move?.(pixel);
    }
  });

  map.addEventListener('pointerleave', () => hover(undefined));

  map.addEventListener('pointerup', event => {
    if (event.isPrimary && gesture && !gesture.moved) gesture.click?.();
  });

  map.addEventListener('lostpointercapture', event => {
    if (!event.isPrimary) return;
    gesture = undefined;
    map.classList.remove('dragging');
  });

  map.addEventListener('wheel', event => {
    event.preventDefault();
    const notches = Math.max(-1, Math.min(1, event.deltaY / (event.deltaMode ? 3 : 100)));
    zoom(ZOOM_STEP ** (-notches / 2), fromPixels(pixelOf(event)));
  }, { passive: false });

  byId('zoom-in').onclick = () => zoom(ZOOM_STEP);
  byId('zoom-out').onclick = () => zoom(1 / ZOOM_STEP);
  byId('zoom-fit').onclick = fit;
}
