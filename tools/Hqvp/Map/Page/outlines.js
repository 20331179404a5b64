// Shows what is being drawn: the shape under the pen, the selected one with its handles, and that one's form.
import { draw } from './commands.js';
import { assign, byId, setChildren, setText, svg } from './dom.js';
import { editedPlace, liveForm, placeValues } from './fields.js';
import { offerName } from './naming.js';
import { areaText, lengthText } from './places.js';
import { along, distance, middle, minus, sidesOf, signedArea, toRing } from './plane.js';
import { isDrawingShape, moveSelected, pen, removeSelected, selectedShape, splitPlaces } from './shapes.js';
import { state } from './state.js';
import { linePath, ringsPath, toPixels, translation, view } from './view.js';

/** @typedef {import('./state.js').Point} Point */

const KINDS = { room: 'Room', obstacle: 'Obstacle', floor: 'Outline of the floor', hole: 'Hole in a room' };
/** A shorter side has no room for its length. */
const LABELLED_PIXELS = 48;
const LABEL_OFFSET_PIXELS = 16;

/** @param {[Point, Point][]} sides @param {number} turn 1 puts the lengths on the right of the sides, -1 on the left */
const lengths = (sides, turn) => sides.filter(([from, to]) => distance(from, to) * view.scale > LABELLED_PIXELS)
  .map(([from, to]) => {
    const [{ x, y }, length] = [minus(to, from), distance(from, to)];
    const at = along(middle(from, to), { x: y, y: -x }, turn * LABEL_OFFSET_PIXELS / view.scale / length);
    const degrees = 90 - (Math.atan2(y, x) * 180 / Math.PI + 449.9) % 180;
    return svg('text', { transform: `${translation(at)} rotate(${degrees.toFixed(0)})` }, lengthText(length));
  });

/** @param {Point} at @param {string} kind */
function handle(at, kind) {
  const { x, y } = toPixels(at);
  return svg('circle', { class: kind, cx: x, cy: y, r: kind === 'split' ? 3.5 : 5.5 });
}

function drawMarks() {
  const shape = pen.held ?? (pen.corners.length === 0 ? selectedShape() : undefined);
  const { corners = [] } = shape ?? {};
  const aim = isDrawingShape() || state.placing === 'scale' || pen.held ? pen.aim : undefined;
  const open = pen.corners.length > 0 && aim ? [...pen.corners, aim.at] : pen.corners;
  const openSides = sidesOf(open).slice(0, -1);
  const hasHandles = shape && !state.placing;
  assign(byId('outline'), { d: ringsPath([toRing(corners)]) });
  assign(byId('stroke'), { d: openSides.map(([from, to]) => linePath(from, to)).join('') });
  assign(byId('guides'), { d: (aim?.guides ?? []).map(({ from }) => linePath(from, aim?.at ?? from)).join('') });
  setChildren(byId('corners'), [
    ...(hasHandles ? splitPlaces(shape).map(({ at }) => handle(at, 'split')) : []),
    ...(hasHandles ? corners.map((at, i) => handle(at, i === state.selectedCorner ? 'chosen' : 'corner')) : []),
    ...pen.corners.map(at => handle(at, 'corner')),
    ...(aim ? [handle(aim.at, aim.onCorner ? 'chosen' : 'corner')] : []),
  ]);
  setChildren(byId('lengths'), [
    ...lengths(sidesOf(corners), Math.sign(signedArea(corners))),
    ...(state.placing === 'scale' ? [] : lengths(openSides, 1)),
  ]);
}

/** The shape whose values the form shows. A click elsewhere selects another before the name is sent. */
let formShape = -1;

const drawValues = liveForm(byId('shape-form'), ({ roomName, cornerX, cornerY }) => {
  if (roomName !== undefined) draw({ do: 'rename', id: formShape, name: roomName });
  if (cornerX || cornerY) moveSelected(at => editedPlace(at, cornerX, cornerY));
});

function drawForm() {
  const shape = selectedShape();
  byId('shape').hidden = !shape;
  if (shape?.id === undefined) return;
  const corner = shape.corners[state.selectedCorner ?? -1];
  const [cornerX, cornerY] = corner ? placeValues(corner) : [];
  const { roomName, cornerX: x, cornerY: y } = byId('shape-form').elements;
  formShape = shape.id;
  setText(byId('shape-title'), KINDS[shape.kind]);
  setText(byId('shape-size'), `${areaText(Math.abs(signedArea(shape.corners)))}, ${shape.corners.length} corners`);
  setText(byId('remove-shape'), corner ? 'Remove corner' : 'Remove');
  roomName.parentElement.hidden = roomName.disabled = shape.kind !== 'room';
  for (const input of [x, y]) input.parentElement.hidden = input.disabled = !corner;
  byId('shape-form').hidden = shape.kind !== 'room' && !corner;
  drawValues(`${shape.id} ${state.selectedCorner}`, { roomName: shape.name, cornerX, cornerY });
  offerName(shape, roomName);
}

export function drawOutlines() {
  drawMarks();
  drawForm();
}

export function enableOutlines() {
  const form = byId('shape-form');
  const { roomName } = form.elements;
  roomName.onblur = () => roomName.classList.contains('edited') && form.requestSubmit();
  form.addEventListener('submit', () => byId('map').focus({ preventScroll: true }));
  byId('remove-shape').onclick = removeSelected;
}
