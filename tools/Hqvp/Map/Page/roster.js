// The list of nodes.
import { assign, byId, glyph, html, itemList, setText } from './dom.js';
import { decimalsFor, duration, number, UNKNOWN, withUnit } from './format.js';
import { areaUnit } from './places.js';
import { coloring, namedReading, shownReading, shownValue } from './readings.js';
import { roomName } from './rooms.js';
import { isWell, select, selectedNode, selectNext, state } from './state.js';
import { areaPerNode, reveal } from './view.js';

/** @type {HTMLElement} */
const list = byId('roster');
/** The same for every row, so that the column lines up. */
const decimals = () => decimalsFor(areaPerNode() / 100);

/** The reading that colours the map, or else the area. @param {import('./state.js').SwarmNode} node */
function figureOf(node) {
  if (!coloring) return node.cell?.area.toFixed(decimals());
  const reading = namedReading(node);
  return reading && (shownReading(node) ? shownValue(reading.value) : withUnit(number(reading.value), reading.unit));
}

/** @param {import('./state.js').SwarmNode} node */
function remarkOn(node) {
  if (!isWell(node)) return node.state;
  if (node.fault) return 'sensor fault';
  if (node.lastReport) return `asleep for ${duration((state.time - Date.parse(node.lastReport)) / 1000)}`;
  if (node.condition === 'asleep') return node.state;
  if (node.offFloor) return 'off the floor';
  if (namedReading(node) !== shownReading(node)) return 'another unit';
  return shownReading(node)?.standsOut ? 'stands out' : node.note || roomName(node.room ?? '');
}

const drawRows = itemList(list, (/** @type {import('./state.js').SwarmNode} */ node) =>
  html('li',
    { id: `row-${node.id}`, 'data-node': node.id, role: 'option', 'aria-selected': `${node.id === state.selectedId}` },
    [
      glyph(node.condition),
      html('b', {}, [html('bdi', {}, node.id)]),
      html('small', {}, remarkOn(node)),
      html('span', {}, figureOf(node) ?? UNKNOWN),
    ]));

/** @type {string | undefined} */
let drawnSelection;

export function drawRoster() {
  const changed = drawnSelection !== state.selectedId;
  drawnSelection = state.selectedId;
  const nodes = [...state.nodes.values()];
  const second = nodes.some(node => node.lastReport) && Math.floor(state.time / 1000);
  drawRows(nodes, JSON.stringify([decimals(), state.selectedId, coloring, second]));
  setText(byId('roster-title'), state.drawing ? 'Sensors' : 'Nodes');
  setText(byId('roster-column'), [coloring?.name ?? 'Area', coloring?.unit ?? areaUnit()].filter(Boolean).join(', '));

  /** @type {HTMLElement | null} */
  const row = list.querySelector('[aria-selected="true"]');
  assign(list, { 'aria-activedescendant': row?.id ?? '' });
  list.classList.toggle('brief', !!row || !byId('peak').hidden || !byId('shape').hidden);
  if (changed && row) {
    // Not scrollIntoView, which in a narrow window would scroll the map away from under the pointer.
    const lowest = row.offsetTop + row.offsetHeight - list.clientHeight;
    list.scrollTop = Math.max(lowest, Math.min(row.offsetTop, list.scrollTop));
  }
}

/** @type {Record<string, () => void>} */
const keys = {
  ArrowDown: () => selectNext(1),
  ArrowUp: () => selectNext(-1),
  Home: () => select([...state.nodes.keys()].at(0)),
  End: () => select([...state.nodes.keys()].at(-1)),
  Escape: () => select(undefined),
  Enter: () => byId('map').focus(),
};

export function enableRoster() {
  list.onclick = event => {
    const row = /** @type {Element} */ (event.target).closest('li');
    if (!row) return;
    select(row.dataset.node);
    reveal(selectedNode()?.agent?.at);
  };
  list.onkeydown = event => {
    if (!keys[event.key]) return;
    event.preventDefault();
    keys[event.key]();
    reveal(selectedNode()?.agent?.at);
  };
}
