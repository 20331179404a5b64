// Drawing rooms and obstacles, and dragging their corners. A shape goes to hqvp when it is closed or let go.
import { draw, pause, say } from './commands.js';
import { askName } from './naming.js';
import { along, distance, isInside, middle, minus, sidesOf, signedArea } from './plane.js';
import { snap } from './snap.js';
import { redraw, selectShape, state } from './state.js';
import { fromPixels, holdView, snapped, toPixels, view } from './view.js';

/** @typedef {import('./state.js').Point} Point */
/** @typedef {import('./state.js').Shape} Shape */
/** @typedef {import('./pointer.js').Gesture} Gesture */

const CLOSING_PIXELS = 10;
/** A shorter side has no room for the handle that adds a corner. */
const SPLIT_PIXELS = 56;
/** Long enough for the stream to bring a shape that hqvp has accepted. */
const LINGER_MILLIS = 400;

export const pen = {
  /** The corners of the shape that is being drawn. @type {Point[]} */
  corners: [],
  /** Where the next corner, or the one in hand, would go. @type {import('./snap.js').Snap | undefined} */
  aim: undefined,
  /** A shape that is in hand, or on its way to hqvp. @type {Shape | undefined} */
  held: undefined,
  /** While this is true, as when Alt is down, nothing snaps. */
  free: false,
};

export const isDrawingShape = () => state.placing === 'room' || state.placing === 'obstacle';

/** @returns {Shape[]} */
export function shapes() {
  const known = state.drawing?.shapes ?? [];
  return pen.held ? [...known.filter(shape => shape.id !== pen.held?.id), pen.held] : known;
}

export const selectedShape = () => shapes().find(shape => shape.id === (state.selectedShape ?? NaN));

/** The sides that can take another corner. @param {Shape} shape */
export const splitPlaces = shape => sidesOf(shape.corners).flatMap(([from, to], side) =>
  (distance(from, to) * view.scale > SPLIT_PIXELS ? [{ at: middle(from, to), side }] : []));

/** @param {Point} at @param {Point[][]} arms @param {number} [except] the id of the shape in hand */
function aim(at, arms, except) {
  const others = shapes().filter(shape => shape.id !== undefined && shape.id !== except).map(shape => shape.corners);
  pen.aim = pen.free ? { at: snapped(at), guides: [] } : snap(at, others, arms);
  redraw();
  return pen.aim.at;
}

/** Where the next corner of the shape that is being drawn goes. @param {Point} at */
export function aimPen(at) {
  const { corners } = pen;
  const [first] = corners;
  if (corners.length < 3 || distance(first, at) * view.scale > CLOSING_PIXELS) {
    const arms = first ? [corners.slice(-2).reverse(), corners.slice(0, 2)] : [];
    return aim(at, [...arms, ...corners.map(corner => [corner])]);
  }
  pen.aim = { at: first, guides: [], onCorner: true };
  redraw();
  return first;
}

/** @param {Shape} shape @returns {Promise<number | undefined>} its id, unless it was refused */
export async function sendShape(shape) {
  [pen.held, pen.aim] = [shape, undefined];
  holdView();
  const { id, kind, corners } = shape;
  const answer = await draw({ do: 'shape', id, kind, corners });
  shape.id = answer?.shape ?? id;
  pause(answer ? LINGER_MILLIS : 0).then(() => {
    if (pen.held === shape) pen.held = undefined;
    redraw();
  });
  return answer?.shape;
}

/** A refused outline stays under the pen, to be mended. @param {Point[]} corners */
async function finish(corners) {
  const drawn = pen.corners;
  pen.corners = [];
  const sent = sendShape({ kind: state.placing === 'room' ? 'room' : 'obstacle', corners });
  if (state.placing === 'room') askName(sent);
  const id = await sent;
  if (id === undefined && pen.corners.length === 0) pen.corners = drawn;
  if (id !== undefined) selectShape(id);
}

export function closeShape() {
  if (pen.corners.length >= 3) finish(pen.corners);
  else say('A shape needs at least three corners.', true);
}

/** The first corner closes the shape, and so does the last one again. @param {Point} place */
export function addCorner(place) {
  const at = aimPen(place);
  const last = pen.corners.at(-1);
  const isRepeated = last && Math.min(distance(last, at), distance(last, place)) * view.scale < CLOSING_PIXELS / 2;
  if (pen.corners.length >= 3 && (isRepeated || at === pen.corners[0])) closeShape();
  else if (!isRepeated) pen.corners = [...pen.corners, at];
}

export function dropLastCorner() {
  pen.corners = pen.corners.slice(0, -1);
  redraw();
}

export function liftPen() {
  [pen.corners, pen.aim] = [[], undefined];
  redraw();
}

/** @param {Point} a @param {Point} b */
const rectangle = (a, b) => [a, { x: b.x, y: a.y }, b, { x: a.x, y: b.y }];

/** A click puts down a corner, and a drag draws a rectangle. @param {Point} start @returns {Gesture} */
export function beginShape(start) {
  const click = () => addCorner(fromPixels(start));
  if (pen.corners.length > 0) {
    return { click, move: pixel => aimPen(fromPixels(pixel)), drop: pixel => addCorner(fromPixels(pixel)) };
  }
  const first = aim(fromPixels(start), []);
  const kind = state.placing === 'room' ? 'room' : 'obstacle';
  return {
    click,
    move: pixel => (pen.held = { kind, corners: rectangle(first, aim(fromPixels(pixel), [])) }),
    drop: () => {
      const corners = pen.held?.corners ?? [];
      const isThin = sidesOf(corners).some(([from, to]) => distance(from, to) * view.scale < 2);
      pen.held = undefined;
      return isThin ? click() : finish(corners);
    },
    cancel: letGo,
  };
}

function letGo() {
  [pen.held, pen.aim] = [undefined, undefined];
  redraw();
}

/** @param {(pixel: Point) => Shape} changed @param {() => void} [click] @returns {Gesture} */
const reshaping = (changed, click) => ({
  click,
  move: pixel => (pen.held = changed(pixel)),
  drop: () => pen.held && sendShape(pen.held),
  cancel: letGo,
});

/** @param {Shape} shape @param {number} corner @returns {Gesture} */
function dragCorner(shape, corner) {
  const { corners } = shape;
  const arms = [[-1, -2], [1, 2]].map(arm => arm.map(by => corners[(corner + corners.length + by) % corners.length]));
  arms.push(...corners.toSpliced(corner, 1).map(other => [other]));
  return reshaping(pixel => {
    selectShape(shape.id, corner);
    return { ...shape, corners: corners.with(corner, aim(fromPixels(pixel), arms, shape.id)) };
  }, () => selectShape(shape.id, selectedShape()?.corners.length === corners.length ? corner : undefined));
}

/** The corner nearest to the hand is the one that snaps. @param {Shape} shape @param {Point} from @returns {Gesture} */
function dragShape(shape, from) {
  const [lead] = shape.corners.toSorted((a, b) => distance(a, from) - distance(b, from));
  return reshaping(pixel => {
    const to = aim(along(lead, minus(fromPixels(pixel), from), 1), [], shape.id);
    return { ...shape, corners: shape.corners.map(corner => shifted(corner, lead, to)) };
  }, () => selectShapeAt(from));
}

/** Without the noise that the sum leaves in the last digits. @param {Point} at @param {Point} from @param {Point} to */
export function shifted(at, from, to) {
  const { x, y } = along(to, minus(at, from), 1);
  return { x: Number(x.toPrecision(13)), y: Number(y.toPrecision(13)) };
}

/** What a press on one of the selected shape's handles begins. @param {Point} start @param {number} reach */
export function beginOnHandle(start, reach) {
  const shape = selectedShape();
  if (!shape) return undefined;
  const away = (/** @type {Point} */ at) => distance(toPixels(at), start);
  const nearest = Math.min(...shape.corners.map(away));
  if (nearest < reach) return dragCorner(shape, shape.corners.map(away).indexOf(nearest));
  const split = splitPlaces(shape).find(({ at }) => away(at) < reach);
  if (!split) return undefined;
  return dragCorner({ ...shape, corners: shape.corners.toSpliced(split.side + 1, 0, split.at) }, split.side + 1);
}

/** What a press within the selected shape begins. @param {Point} start */
export function beginInShape(start) {
  const [shape, at] = [selectedShape(), fromPixels(start)];
  return shape && isInside([shape.corners], at) ? dragShape(shape, at) : undefined;
}

/** Selects the smallest shape that holds a place. @param {Point} at */
export function selectShapeAt(at) {
  const size = (/** @type {Shape} */ shape) => Math.abs(signedArea(shape.corners));
  selectShape(shapes().filter(shape => isInside([shape.corners], at)).sort((a, b) => size(a) - size(b))[0]?.id);
}

/** Selects the next shape, or the next corner of the selected one. @param {boolean} corner */
export function selectNextShape(corner) {
  const [all, shape] = [shapes(), selectedShape()];
  if (corner && shape) selectShape(shape.id, ((state.selectedCorner ?? -1) + 1) % shape.corners.length);
  else selectShape(all[(all.findIndex(other => other === shape) + 1) % all.length]?.id);
}

/** Moves the selected corner, or else the whole shape. @param {(at: Point) => Point} moved */
export function moveSelected(moved) {
  const [shape, only] = [selectedShape(), state.selectedCorner];
  if (!shape) return;
  sendShape({ ...shape, corners: shape.corners.map((at, i) => ((only ?? i) === i ? shifted(moved(at), at, at) : at)) });
}

/** Removes the selected corner, or else the whole shape. */
export function removeSelected() {
  const [shape, corner] = [selectedShape(), state.selectedCorner];
  if (!shape) return;
  if (corner === undefined) draw({ do: 'erase', id: shape.id }, 'It is removed. Undo brings it back.');
  else if (shape.corners.length > 3) sendShape({ ...shape, corners: shape.corners.toSpliced(corner, 1) });
  else say('A shape needs at least three corners.', true);
  selectShape(corner === undefined ? undefined : shape.id);
}
