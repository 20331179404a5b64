// A metric as people handle it: P's eigenvalues along and across a heading, as in a scenario file.

/** @typedef {{along: number, across: number, degrees: number}} Axes */
/** @typedef {{xx: number, xy: number, yy: number}} Matrix */

export const RADIANS_PER_DEGREE = Math.PI / 180;

/**
 * The heading is that of the least eigenvalue: the way in which the node reaches furthest.
 * @param {Matrix} p
 * @returns {Axes}
 */
export function toAxes({ xx, xy, yy }) {
  const across = (xx + yy) / 2 + Math.hypot((xx - yy) / 2, xy);
  const degrees = Math.atan2(-2 * xy, yy - xx) / 2 / RADIANS_PER_DEGREE;
  return { along: (xx * yy - xy * xy) / across, across, degrees: (degrees + 180) % 180 };
}

/** @param {Axes} axes @returns {Matrix} */
export function toMatrix({ along, across, degrees }) {
  const cos = Math.cos(degrees * RADIANS_PER_DEGREE);
  const sin = Math.sin(degrees * RADIANS_PER_DEGREE);
  return {
    xx: along * cos * cos + across * sin * sin,
    xy: (along - across) * cos * sin,
    yy: along * sin * sin + across * cos * cos,
  };
}

/** A range ends where the cost reaches 1. @param {number} eigenvalue */
export const toRange = eigenvalue => 1 / Math.sqrt(eigenvalue);

/** @param {number} range */
export const toEigenvalue = range => 1 / range ** 2;

/** @param {Axes} axes */
export const isRound = ({ along, across }) => Math.abs(along - across) <= 1e-5 * across;

/**
 * The factor k at which the half axes k / sqrt(eigenvalue) have this geometric mean.
 * @param {Axes} axes
 * @param {number} radius
 */
export const scaleFor = (axes, radius) => radius * (axes.along * axes.across) ** 0.25;
