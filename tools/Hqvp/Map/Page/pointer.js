// Mouse, pen and touch: drag a node, a handle or a peak; drag the ground to pan, or click it; wheel or pinch to zoom.
import { aimRuler, beginMovingPicture } from './backdrop.js';
import { changeable, intended, setNode } from './changes.js';
import { changePeak, peakAt, selectedPeak } from './density.js';
import { byId } from './dom.js';
import { nodeAt } from './scene.js';
import { handleAt, pulled } from './selection.js';
import { aimPen, beginInShape, beginOnHandle, beginShape, isDrawingShape, pen } from './shapes.js';
import { redraw, select, selectedNode, selectPeak, state } from './state.js';
import { place } from './toolbar.js';
import { fit, fromPixels, pin, snapped, toPixels, zoom } from './view.js';

/** @typedef {import('./state.js').Point} Point */
/**
 * @typedef {object} Gesture
 * @property {() => unknown} [click]
 * @property {(pixel: Point, continues: boolean) => unknown} [move]
 * @property {(pixel: Point) => unknown} [drop] ends a drag
 * @property {() => unknown} [cancel] ends a drag that was broken off
 */

/** A hand that moves less than this meant to click. */
const SLOP_PIXELS = 4;
const MIDDLE_BUTTON = 1;
export const ZOOM_STEP = 1.5;
/** A touchpad's pinch arrives as a wheel with Ctrl, in far smaller steps than a wheel's. */
const WHEEL_PIXELS = { notch: 100, pinch: 20 };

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
 * Where something goes that is dragged, without jumping to the pointer.
 * @param {Point} at
 * @param {Point} start the pixel at which it was taken
 * @returns {(pixel: Point) => Point}
 */
function carry(at, start) {
  const held = toPixels(at);
  return ({ x, y }) => snapped(fromPixels({ x: x + held.x - start.x, y: y + held.y - start.y }));
}

/**
 * Zooms and pans so that the ground stays under two fingers.
 * @param {Point[]} before
 * @param {Point[]} after
 */
function pinch(before, after) {
  const [from, to] = [before, after].map(([a, b]) =>
    ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, gap: Math.max(1, Math.hypot(a.x - b.x, a.y - b.y)) }));
  const at = fromPixels(from);
  zoom(to.gap / from.gap, at);
  pin(at, to);
}

/** @param {Point} start @returns {Gesture} */
function pan(start) {
  const at = fromPixels(start);
  return { move: pixel => pin(at, pixel) };
}

/**
 * What a press at this pixel begins.
 * @param {Point} start
 * @param {number} reach
 * @returns {Gesture}
 */
function begin(start, reach) {
  if (isDrawingShape()) return beginShape(start);
  if (state.placing === 'picture') return beginMovingPicture(start);
  const onCorner = !state.placing && beginOnHandle(start, reach);
  if (onCorner) return onCorner;

  const axis = handleAt(start, reach);
  const node = axis ? selectedNode() : nodeAt(start, reach);
  // Under cover a node comes to rest on a peak, whose points still reach out beyond the node's dot.
  const peak = axis || nodeAt(start, reach / 3) ? -1 : peakAt(start, reach);
  // A drawing's tool for sensors stays in hand, so it must also be able to move one.
  const isPlacing = state.placing && !(state.drawing && state.placing === 'node' && node);
  if (isPlacing || (!node && peak < 0)) {
    const ground = { ...pan(start), click: () => place(snapped(fromPixels(start))) };
    return (!isPlacing && beginInShape(start)) || ground;
  }

  if (peak >= 0 || !node) {
    selectPeak(peak);
    const placeOf = carry(selectedPeak()?.at ?? fromPixels(start), start);
    return { move: (pixel, continues) => changePeak({ at: placeOf(pixel) }, continues) };
  }

  select(node.id);
  const agent = intended(node);
  if (!agent) return { move: () => changeable(node) };
  if (axis) return { move: (pixel, continues) => setNode(node.id, { axes: pulled(agent, axis, pixel) }, continues) };
  const placeOf = carry(agent.at, start);
  return { move: (pixel, continues) => setNode(node.id, { at: placeOf(pixel) }, continues) };
}

/** @param {Point} pixel @param {number} reach */
function pointAt(pixel, reach) {
  if (isDrawingShape()) return aimPen(fromPixels(pixel));
  if (state.placing === 'scale') return aimRuler(fromPixels(pixel));
  const id = handleAt(pixel, reach) ? state.selectedId : nodeAt(pixel, reach)?.id;
  return hover(id, peakAt(pixel, reach) >= 0 || !!beginOnHandle(pixel, reach));
}

/** @param {string | undefined} id @param {boolean} overGrip */
function hover(id, overGrip = false) {
  if (id !== state.hoveredId) redraw();
  state.hoveredId = id;
  map.classList.toggle('over-grip', !state.placing && (!!id || overGrip));
}

export function enablePointer() {
  /** @type {(Gesture & {start: Point, moved: boolean}) | undefined} */
  let gesture;
  /**
   * The pointers that are down.
   * @type {Map<number, Point>}
   */
  const pressed = new Map();

  map.addEventListener('pointerdown', event => {
    if (event.button > MIDDLE_BUTTON) return;
    pen.free = event.altKey;
    const start = pixelOf(event);
    pressed.set(event.pointerId, start);
    state.crosshair = undefined;
    // A second finger ends what the first began, so that a pinch moves no node and drops no event.
    gesture?.cancel?.();
    gesture = pressed.size > 1
      ? undefined
      : { ...(event.button === MIDDLE_BUTTON ? pan(start) : begin(start, reachOf(event))), start, moved: false };
    map.setPointerCapture(event.pointerId);
  });

  map.addEventListener('pointermove', event => {
    const [pixel, reach, before] = [pixelOf(event), reachOf(event), [...pressed.values()]];
    pen.free = event.altKey;
    if (pressed.has(event.pointerId)) pressed.set(event.pointerId, pixel);
    if (pressed.size > 1) {
      pinch(before, [...pressed.values()]);
    } else if (!gesture || !pressed.has(event.pointerId)) {
      pointAt(pixel, reach);
    } else if (gesture.moved || Math.hypot(pixel.x - gesture.start.x, pixel.y - gesture.start.y) > SLOP_PIXELS) {
      state.dragging = true;
      map.classList.add('dragging');
      gesture.move?.(pixel, gesture.moved);
      gesture.moved = true;
    }
  });

  map.addEventListener('pointerleave', () => {
    pen.aim = undefined;
    hover(undefined);
    redraw();
  });

  /** @param {PointerEvent} event */
  function release(event) {
    if (!pressed.delete(event.pointerId)) return;
    if (event.type !== 'pointerup') gesture?.cancel?.();
    else if (gesture?.moved) gesture.drop?.(pixelOf(event));
    else gesture?.click?.();
    [gesture, state.dragging] = [undefined, false];
    redraw();
    map.classList.remove('dragging');
  }
  map.addEventListener('pointerup', release);
  map.addEventListener('pointercancel', release);
  map.addEventListener('lostpointercapture', release);

  map.addEventListener('wheel', event => {
    event.preventDefault();
    const pixels = event.ctrlKey ? WHEEL_PIXELS.pinch : WHEEL_PIXELS.notch;
    const notches = Math.max(-1, Math.min(1, event.deltaY / (event.deltaMode ? 3 : pixels)));
    zoom(ZOOM_STEP ** (-notches / 2), fromPixels(pixelOf(event)));
  }, { passive: false });

  byId('zoom-in').onclick = () => zoom(ZOOM_STEP);
  byId('zoom-out').onclick = () => zoom(1 / ZOOM_STEP);
  byId('zoom-fit').onclick = fit;
}
