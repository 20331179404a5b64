// The part of the plane that is on screen. Shapes are projected here, in double precision, because SVG's own
// transforms work in single precision and would blur map coordinates.
import { byId } from './dom.js';
import { rounded } from './format.js';
import { redraw, state } from './state.js';

/** @typedef {import('./state.js').Point} Point */
/** @typedef {import('./state.js').Ring} Ring */
/** @typedef {import('./state.js').Box} Box */

const MARGIN_PIXELS = 44;
const LEAST_ZOOM = 0.1;
/** A drawing may begin with a room and go on to a field. */
const LEAST_DRAWING_ZOOM = 0.001;
const GREATEST_ZOOM = 200;
/** @type {Box} */
const EMPTY_DRAWING = { minX: 0, minY: 0, maxX: 30, maxY: 20 };
/** Keeps a point that is far off screen within what SVG can draw. */
const FURTHEST_PIXELS = 1e7;

export const view = {
  width: 0,
  height: 0,
  center: { x: 0, y: 0 },
  /** Pixels per unit. */
  scale: 1,
  /**
   * The box round the floor.
   * @type {Box}
   */
  extent: { minX: -1, minY: -1, maxX: 1, maxY: 1 },
  fitted: true,
  /** Whether "fit" also shows the nodes that are off the floor. */
  fitsNodes: true,
};

/** @param {Ring[]} rings @returns {Box | undefined} */
function boxAround(rings) {
  const box = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };
  for (const ring of rings) {
    for (let i = 0; i < ring.length; i += 2) {
      box.minX = Math.min(box.minX, ring[i]);
      box.maxX = Math.max(box.maxX, ring[i]);
      box.minY = Math.min(box.minY, ring[i + 1]);
      box.maxY = Math.max(box.maxY, ring[i + 1]);
    }
  }
  return box.maxX > box.minX && box.maxY > box.minY ? box : undefined;
}

/** @param {Box} box */
function fittingScale({ minX, minY, maxX, maxY }) {
  const margins = 2 * Math.min(MARGIN_PIXELS, view.width / 12);
  const [width, height] = [Math.max(1, view.width - margins), Math.max(1, view.height - margins)];
  return Math.min(width / (maxX - minX), height / (maxY - minY));
}

/** @param {Box} [box] @returns {Ring} */
const diagonal = box => (box ? [box.minX, box.minY, box.maxX, box.maxY] : []);

/** What "fit" shows: the floor, a drawing's picture, and the nodes wherever they are. */
function fittedBox() {
  const strays = [...state.nodes.values()].filter(node => node.offFloor && view.fitsNodes);
  const places = strays.flatMap(node => (node.agent ? [node.agent.at.x, node.agent.at.y] : []));
  const picture = state.drawing && state.swarm.backdrop?.box;
  return boxAround([diagonal(view.extent), diagonal(picture), places]) ?? view.extent;
}

/** Follows the window and the workspace, until the user zooms or pans. */
export function updateView() {
  const { workspace, backdrop } = state.swarm;
  const rings = workspace ? [workspace] : [...state.nodes.values()].flatMap(node => node.rings);
  view.extent = boxAround(rings) ?? backdrop?.box ?? (state.drawing ? EMPTY_DRAWING : view.extent);
  if (!view.fitted || state.dragging) return;
  const box = fittedBox();
  view.center = { x: (box.minX + box.maxX) / 2, y: (box.minY + box.maxY) / 2 };
  view.scale = fittingScale(box);
}

/** Keeps the ground still while it is drawn on. Under a picture, it is the picture that fills the view. */
export function holdView() {
  view.fitted &&= !!state.swarm.backdrop;
}

export function watchSize() {
  new ResizeObserver(([{ contentRect }]) => {
    view.width = contentRect.width;
    view.height = contentRect.height;
    redraw();
  }).observe(byId('map').parentElement);
}

/** The longer side of the workspace. */
export const span = () => Math.max(view.extent.maxX - view.extent.minX, view.extent.maxY - view.extent.minY);

/** Roughly the area of a cell. */
export function areaPerNode() {
  const { minX, minY, maxX, maxY } = view.extent;
  return (maxX - minX) * (maxY - minY) / Math.max(1, state.nodes.size);
}

/** @param {number} pixels */
const tidy = pixels => Math.round(Math.max(-FURTHEST_PIXELS, Math.min(FURTHEST_PIXELS, pixels)) * 10) / 10;

/** @param {Point} at @returns {Point} */
export const toPixels = ({ x, y }) => ({
  x: tidy(view.width / 2 + (x - view.center.x) * view.scale),
  y: tidy(view.height / 2 - (y - view.center.y) * view.scale),
});

/** @param {Point} pixel @returns {Point} */
export const fromPixels = ({ x, y }) => ({
  x: view.center.x + (x - view.width / 2) / view.scale,
  y: view.center.y - (y - view.height / 2) / view.scale,
});

/**
 * Drops the digits that are finer than a pixel.
 * @param {Point} at
 * @returns {Point}
 */
export const snapped = ({ x, y }) => ({ x: rounded(x, 1 / view.scale), y: rounded(y, 1 / view.scale) });

/** @param {Point} at */
export function translation(at) {
  const { x, y } = toPixels(at);
  return `translate(${x} ${y})`;
}

/** @param {Point} from @param {Point} to */
export function linePath(from, to) {
  const [a, b] = [toPixels(from), toPixels(to)];
  return `M${a.x} ${a.y}L${b.x} ${b.y}`;
}

/** @param {(Ring | undefined)[]} rings */
export function ringsPath(rings) {
  let path = '';
  for (const ring of rings) {
    if (!ring?.length) continue;
    for (let i = 0; i < ring.length; i += 2) {
      const { x, y } = toPixels({ x: ring[i], y: ring[i + 1] });
      path += `${i ? 'L' : 'M'}${x} ${y}`;
    }
    path += 'Z';
  }
  return path;
}

/**
 * Cuts a ring off just outside the window. The browser would work out every dash of an outline that runs far beyond.
 * @param {Ring} ring
 */
export function clipped(ring = []) {
  const low = fromPixels({ x: -MARGIN_PIXELS, y: view.height + MARGIN_PIXELS });
  const high = fromPixels({ x: view.width + MARGIN_PIXELS, y: -MARGIN_PIXELS });
  for (const [axis, limit, sign] of [[0, low.x, 1], [0, high.x, -1], [1, low.y, 1], [1, high.y, -1]]) {
    const kept = [];
    for (let i = 0; i < ring.length; i += 2) {
      const j = (i + 2) % ring.length;
      const [from, to] = [sign * (ring[i + axis] - limit), sign * (ring[j + axis] - limit)];
      if (from >= 0) kept.push(ring[i], ring[i + 1]);
      const t = from / (from - to);
      if (from * to < 0) kept.push(ring[i] + t * (ring[j] - ring[i]), ring[i + 1] + t * (ring[j + 1] - ring[i + 1]));
    }
    ring = kept;
  }
  return ring;
}

/**
 * Moves the view so that `at` lies under `pixel`.
 * @param {Point} at
 * @param {Point} pixel
 */
export function pin(at, pixel) {
  const under = fromPixels(pixel);
  view.center = { x: view.center.x + at.x - under.x, y: view.center.y + at.y - under.y };
  view.fitted = false;
  redraw();
}

/** @param {number} factor @param {Point} about what stays in place */
export function zoom(factor, about = view.center) {
  const pixel = toPixels(about);
  const least = (state.drawing ? LEAST_DRAWING_ZOOM : LEAST_ZOOM) * fittingScale(fittedBox());
  view.scale = Math.max(least, Math.min(GREATEST_ZOOM * fittingScale(view.extent), view.scale * factor));
  pin(about, pixel);
}

/** Done again, it goes between the floor with the nodes that are off it, and the floor alone. */
export function fit() {
  const hasStrays = [...state.nodes.values()].some(node => node.offFloor);
  view.fitsNodes = !(view.fitted && view.fitsNodes && hasStrays);
  view.fitted = true;
  redraw();
}

/**
 * Pans just far enough to bring a point on screen.
 * @param {Point | undefined} at
 */
export function reveal(at) {
  if (!at) return;
  const { x, y } = toPixels(at);
  const margin = MARGIN_PIXELS / 2;
  const inside = {
    x: Math.max(margin, Math.min(view.width - margin, x)),
    y: Math.max(margin, Math.min(view.height - margin, y)),
  };
  if (inside.x !== x || inside.y !== y) pin(at, inside);
}
