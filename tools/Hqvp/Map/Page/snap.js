// Where a corner goes that is put near a place: on another corner, on a wall, or at a right angle to its neighbours.
import { rounded, ticks } from './format.js';
import { along, cross, distance, minus, sidesOf } from './plane.js';
import { view } from './view.js';

/** @typedef {import('./state.js').Point} Point */
/** @typedef {{from: Point, direction: Point, length?: number}} Guide A line, or a wall if it has a length. */
/** @typedef {{at: Point, guides: Guide[], onCorner?: boolean}} Snap */

const CORNER_PIXELS = 10;
const GUIDE_PIXELS = 7;
/** A free coordinate is a round number, in steps of at least this. */
const STEP_PIXELS = 1.5;
/** Guides that cross more flatly than this sine would throw the corner far off. */
const LEAST_CROSSING = 0.3;

/** @param {Point} from @param {Point} to @returns {Guide} */
function wall(from, to) {
  const [{ x, y }, length] = [minus(to, from), distance(from, to)];
  return { from, direction: { x: x / length, y: y / length }, length };
}

/** The lines through a corner along a direction and across it. @param {Point} from @returns {Guide[]} */
const square = (from, { x, y } = { x: 1, y: 0 }) =>
  [{ from, direction: { x, y } }, { from, direction: { x: -y, y: x } }];

/** How far along a guide a place lies. @param {Guide} guide @param {Point} at */
const stationOn = ({ from, direction }, at) => (at.x - from.x) * direction.x + (at.y - from.y) * direction.y;

/** @param {Guide} guide @param {Point} at */
function isNear(guide, at) {
  const { from, direction, length } = guide;
  const isBeside = length === undefined || (stationOn(guide, at) >= 0 && stationOn(guide, at) <= length);
  return isBeside && Math.abs(cross(direction, minus(at, from))) * view.scale < GUIDE_PIXELS;
}

/** @param {Point} at @returns {Point} */
function tidy({ x, y }) {
  const { step } = ticks(0, STEP_PIXELS / view.scale, 1);
  return { x: rounded(Math.round(x / step) * step, step), y: rounded(Math.round(y / step) * step, step) };
}

/** The place on the first guide, or where the two cross. @param {Point} at @param {Guide[]} guides */
function onto(at, guides) {
  const [{ from, direction }, second] = guides;
  const met = along(from, direction, second
    ? cross(minus(second.from, from), second.direction) / cross(direction, second.direction)
    : stationOn(guides[0], tidy(at)));
  // Walls that meet must meet to the last digit, or the rooms would gape or overlap by a hairline.
  const free = guides.every(guide => guide.direction.x * guide.direction.y === 0) ? tidy(at) : met;
  return {
    x: guides.find(guide => guide.direction.x === 0)?.from.x ?? free.x,
    y: guides.find(guide => guide.direction.y === 0)?.from.y ?? free.y,
  };
}

/**
 * @param {Point} at
 * @param {Point[][]} polygons the other shapes
 * @param {Point[][]} arms corners of its own shape to line up with; a second point gives a side to square with
 * @returns {Snap}
 */
export function snap(at, polygons, arms = []) {
  const corners = polygons.flat().sort((a, b) => distance(a, at) - distance(b, at));
  if (corners.length > 0 && distance(corners[0], at) * view.scale < CORNER_PIXELS) {
    return { at: corners[0], guides: [], onCorner: true };
  }

  const near = [
    ...polygons.flatMap(sidesOf).map(([from, to]) => wall(from, to)),
    ...arms.flatMap(([end]) => square(end)),
    ...arms.flatMap(([end, beyond]) => (beyond ? square(end, wall(beyond, end).direction) : [])),
    ...corners.flatMap(corner => square(corner)),
  ].filter(guide => isNear(guide, at));
  if (near.length === 0) return { at: tidy(at), guides: [] };
  const crossing = near.find(guide => Math.abs(cross(guide.direction, near[0].direction)) > LEAST_CROSSING);
  const guides = crossing ? [near[0], crossing] : [near[0]];
  return { at: onto(at, guides), guides };
}
