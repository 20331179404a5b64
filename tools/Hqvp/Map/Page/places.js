// Places and sizes in the user's terms. The page works in a plane, so a site in degrees is in metres here.
import { coordinate, number, withUnit } from './format.js';
import { RADIANS_PER_DEGREE } from './metric.js';
import { state } from './state.js';

/** @typedef {import('./state.js').Point} Point */

const EQUATOR_METRES = 6378137;
const ECCENTRICITY_SQUARED = 0.00669437999014;
const METRES_PER_DEGREE = EQUATOR_METRES * RADIANS_PER_DEGREE;

/** From the Earth's centre, on axes turned to the origin's meridian. @param {Point} degrees @param {Point} origin */
function fromCentre(degrees, origin) {
  const [latitude, turn] = [degrees.y * RADIANS_PER_DEGREE, (degrees.x - origin.x) * RADIANS_PER_DEGREE];
  const normal = EQUATOR_METRES / Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.sin(latitude) ** 2);
  return {
    outward: normal * Math.cos(latitude) * Math.cos(turn),
    east: normal * Math.cos(latitude) * Math.sin(turn),
    polar: normal * (1 - ECCENTRICITY_SQUARED) * Math.sin(latitude),
  };
}

/**
 * The projection of TangentPlane.cs.
 * @param {Point} given in the user's coordinates: longitude and latitude for a site in degrees
 * @returns {Point}
 */
export function fromUser(given) {
  const { origin } = state.swarm;
  if (!origin) return given;
  const [place, middle] = [fromCentre(given, origin), fromCentre(origin, origin)];
  const [sin, cos] = [Math.sin(origin.y * RADIANS_PER_DEGREE), Math.cos(origin.y * RADIANS_PER_DEGREE)];
  return { x: place.east, y: cos * (place.polar - middle.polar) - sin * (place.outward - middle.outward) };
}

/** The inverse of `fromUser`, by correcting a guess. @param {Point} at @returns {Point} */
export function toUser(at) {
  const { origin } = state.swarm;
  if (!origin) return at;
  let guess = origin;
  for (let round = 0; round < 20; round++) {
    const reached = fromUser(guess);
    const [east, north] = [(at.x - reached.x) / METRES_PER_DEGREE, (at.y - reached.y) / METRES_PER_DEGREE];
    const turn = (guess.x - origin.x) * RADIANS_PER_DEGREE * Math.sin(origin.y * RADIANS_PER_DEGREE);
    guess = {
      x: guess.x + (east * Math.cos(turn) + north * Math.sin(turn)) / Math.cos(guess.y * RADIANS_PER_DEGREE),
      y: guess.y + north * Math.cos(turn) - east * Math.sin(turn),
    };
  }
  return { x: guess.x - 360 * Math.round(guess.x / 360), y: guess.y };
}

/** A length of the plane as a step in the user's coordinates. @param {number} length */
export const userStep = length => (state.swarm.origin ? length / METRES_PER_DEGREE : length);

/** @param {Point} at @param {number} resolution in the plane */
export function placeText(at, resolution) {
  const { x, y } = toUser(at);
  const step = userStep(resolution);
  if (!state.swarm.origin) return `${coordinate(x, step)}, ${coordinate(y, step)}`;
  const latitude = `${coordinate(Math.abs(y), step)}° ${y < 0 ? 'S' : 'N'}`;
  return `${latitude}, ${coordinate(Math.abs(x), step)}° ${x < 0 ? 'W' : 'E'}`;
}

/** A scenario file names no unit, but a site in degrees and a drawing are in metres. */
export const lengthUnit = () => (state.swarm.origin || state.drawing ? 'm' : '');

export const areaUnit = () => lengthUnit() && `${lengthUnit()}²`;

/** @param {number} length */
export const lengthText = length => withUnit(number(length, 3), lengthUnit());

/** @param {number} area */
export const areaText = area => withUnit(number(area), areaUnit());
