// The rooms: their walls and names on the map, and the table of their cover and their means.
import { assign, byId, html, setChildren, svg } from './dom.js';
import { coverText, UNKNOWN } from './format.js';
import { isFree } from './labels.js';
import { areaText } from './places.js';
import { isInside, middle, toCorners } from './plane.js';
import { meanText, remarkOnMean } from './readings.js';
import { state } from './state.js';
import { ringsPath, toPixels } from './view.js';

/** @typedef {import('./state.js').Room} Room */
/** @typedef {import('./state.js').Mean} Mean */
/** @typedef {import('./state.js').Point} Point */

const REST = '$rest';
const CHARACTER_PIXELS = 6.4;
const LINE_PIXELS = 14;
const INSET_PIXELS = 5;
const CLEARANCE_PIXELS = 12;
const MOST_TRIED = 16;

/** @param {string} name */
export const roomName = name => (name === REST ? 'the rest' : name);

/** @param {Room} room */
const isUncovered = room => room.living === 0 && (!state.drawing || state.nodes.size > 0);

/**
 * The top left of a box for a name: in a corner of the room, the highest first, and clear of the nodes.
 * @param {Room} room
 * @param {Point} size
 */
function findSpace(room, size) {
  const walls = room.rings.map(ring => toCorners(ring).map(toPixels));
  const corners = walls.flat().sort((a, b) => a.x + 3 * a.y - b.x - 3 * b.y).slice(0, MOST_TRIED);
  const centre = middle(corners[0], corners[corners.length - 1]);
  const fitting = [
    ...corners.flatMap(({ x, y }) => [y + INSET_PIXELS, y - INSET_PIXELS - size.y]
      .flatMap(top => [x + INSET_PIXELS, x - INSET_PIXELS - size.x].map(left => ({ x: left, y: top })))),
    { x: centre.x - size.x / 2, y: centre.y + CLEARANCE_PIXELS },
  ].filter(({ x, y }) => [[0, 0], [1, 0], [0, 1], [1, 1]]
    .every(([right, down]) => isInside(walls, { x: x + right * size.x, y: y + down * size.y })));
  return fitting.find(({ x, y }) => isFree(x + size.x / 2, y + size.y / 2, size.x + CLEARANCE_PIXELS));
}

/** @param {Room} room */
function label(room) {
  const name = roomName(room.name);
  const at = findSpace(room, { x: name.length * CHARACTER_PIXELS, y: LINE_PIXELS });
  const text = { x: at?.x ?? 0, y: (at?.y ?? 0) + LINE_PIXELS / 2, class: isUncovered(room) ? 'uncovered' : '' };
  return at ? [svg('text', text, name)] : [];
}

/** @param {Room} room @param {[string, Mean[]][]} columns each reading's name, and its means in all rooms */
function row(room, columns) {
  const cells = columns.map(([name, means]) => {
    const mean = room.means.find(one => one.name === name);
    return html('td', { title: mean ? remarkOnMean(mean) : '' }, mean ? meanText(mean, means) : UNKNOWN);
  });
  const why = state.drawing ? 'no sensor' : 'no living sensor';
  return html('tr', { 'data-room': room.name, class: isUncovered(room) ? 'uncovered' : '' }, [
    html('th', { scope: 'row', title: `${roomName(room.name)}, ${areaText(room.area)}` }, roomName(room.name)),
    ...(state.drawing ? [html('td', {}, areaText(room.area))] : []),
    ...(isUncovered(room)
      ? [html('td', { colspan: 1 + columns.length }, why)]
      : [html('td', {}, coverText(room.covered)), ...cells]),
  ]);
}

function drawTable() {
  const { rooms } = state.swarm;
  const byName = Map.groupBy(rooms.flatMap(room => room.means), mean => mean.name);
  const columns = [...byName].sort(([a], [b]) => a.localeCompare(b));
  const titles = ['Room', ...(state.drawing ? ['Area'] : []), 'Covered'].map(title => [title, '']);
  byId('rooms').hidden = rooms.length === 0;
  setChildren(byId('room-titles'), [...titles, ...columns.map(([name, [{ unit }]]) => [name, unit])]
    .map(([title, unit]) => html('th', { scope: 'col' }, [html('span', {}, title), html('small', {}, unit)])));
  setChildren(byId('room-rows'), rooms.map(room => row(room, columns)));
}

export function drawRooms() {
  const { rooms } = state.swarm;
  assign(byId('room-walls'), { d: ringsPath(rooms.flatMap(room => room.rings)) });
  assign(byId('empty-rooms'), { d: ringsPath(rooms.filter(isUncovered).flatMap(room => room.rings)) });
  setChildren(byId('room-names'), rooms.flatMap(label));
  byId('empty-room-key').hidden = !rooms.some(isUncovered);
  drawTable();
}
