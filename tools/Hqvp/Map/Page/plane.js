// Points and polygons.

/** @typedef {import('./state.js').Point} Point */
/** @typedef {import('./state.js').Ring} Ring */

/** @param {Point} a @param {Point} b @returns {Point} */
export const minus = (a, b) => ({ x: a.x - b.x, y: a.y - b.y });

/** @param {Point} from @param {Point} direction @param {number} times @returns {Point} */
export const along = (from, direction, times) => ({ x: from.x + times * direction.x, y: from.y + times * direction.y });

/** @param {Point} a @param {Point} b */
export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** @param {Point} a @param {Point} b */
export const cross = (a, b) => a.x * b.y - a.y * b.x;

/** @param {Point} a @param {Point} b */
export const middle = (a, b) => along(a, minus(b, a), 0.5);

/** @param {Point[]} corners @returns {Ring} */
export const toRing = corners => corners.flatMap(({ x, y }) => [x, y]);

/** @param {Ring} ring @returns {Point[]} */
export const toCorners = ring =>
  Array.from({ length: ring.length / 2 }, (_, i) => ({ x: ring[2 * i], y: ring[2 * i + 1] }));

/** Each side of a polygon, from the corner of its number. @param {Point[]} corners @returns {[Point, Point][]} */
export const sidesOf = corners => corners.map((corner, i) => [corner, corners[(i + 1) % corners.length]]);

/** Positive for a polygon that runs anticlockwise. @param {Point[]} corners */
export const signedArea = corners =>
  sidesOf(corners).reduce((sum, [a, b]) => sum + cross(minus(a, corners[0]), minus(b, corners[0])) / 2, 0);

/** Rings that all run one way fill their overlaps too. @param {Ring} ring */
export const anticlockwise = ring => (signedArea(toCorners(ring)) < 0 ? toRing(toCorners(ring).reverse()) : ring);

/** By the even-odd rule, so that a polygon within another is a hole. @param {Point[][]} polygons @param {Point} at */
export const isInside = (polygons, at) => polygons.flatMap(sidesOf).filter(([a, b]) =>
  (a.y > at.y) !== (b.y > at.y) && at.x < a.x + (at.y - a.y) / (b.y - a.y) * (b.x - a.x)).length % 2 === 1;
