// The list of nodes.
import { assign, byId, glyph, html, itemList } from './dom.js';
import { decimalsFor, UNKNOWN } from './format.js';
import { select, selectedNode, selectNext, state } from './state.js';
import { areaPerNode, reveal } from './view.js';

/** @type {HTMLElement} */
const list = byId('roster');
/** The same for every row, so that the column lines up. */
const decimals = () => decimalsFor(areaPerNode() / 100);

const drawRows = itemList(list, (/** @type {import('./state.js').SwarmNode} */ node) =>
  html('li',
    { id: `row-${node.id}`, 'data-node': node.id, role: 'option', 'aria-selected': `${node.id === state.selectedId}` },
    [
      glyph(node.condition),
      html('b', {}, [html('bdi', {}, node.id)]),
      html('small', {}, node.condition === 'certified' ? node.note : node.state),
      html('span', {}, node.cell?.area.toFixed(decimals()) ?? UNKNOWN),
    ]));

/** @type {string | undefined} */
let drawnSelection;

export function drawRoster() {
  const changed = drawnSelection !== state.selectedId;
  drawnSelection = state.selectedId;
  drawRows([...state.nodes.values()], `${decimals()} ${state.selectedId}`);

  /** @type {HTMLElement | null} */
  const row = list.querySelector('[aria-selected="true"]');
  assign(list, { 'aria-activedescendant': row?.id ?? '' });
  list.classList.toggle('brief', !!row);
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
