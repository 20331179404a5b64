// The tools that change the layout or save it, and what a click on the ground does with each.
import { markLength } from './backdrop.js';
import { addNode, redo, resetSwarm, undo } from './changes.js';
import { dropEvent, say } from './commands.js';
import { addPeak, hasRoomForPeak } from './density.js';
import { assign, byId, setText } from './dom.js';
import { coloring } from './readings.js';
import { addCorner, liftPen, pen, selectShapeAt } from './shapes.js';
import { pickUp, redraw, state, takesCommands } from './state.js';
import { hasSteps } from './undo.js';

/** @type {Record<string, (at: import('./state.js').Point) => unknown>} */
const PLACERS = { node: addNode, peak: addPeak, room: addCorner, obstacle: addCorner, scale: markLength };

/** @type {Record<string, string>} */
const HINTS = {
  node: 'Click where it should go.',
  peak: 'Click where the peak should go.',
  room: 'Drag a rectangle, or click each corner of the room.',
  obstacle: 'Drag a rectangle, or click each corner of the obstacle.',
  scale: 'Click both ends of something whose length you know, such as a wall.',
  picture: 'Drag the picture to where it belongs.',
};
const CLOSING_HINT = 'Click the first corner to close the shape. Backspace takes a corner back.';

/** @param {string} selector @returns {HTMLButtonElement[]} */
const buttons = selector => [...document.querySelectorAll(`button${selector}`)].map(
  button => /** @type {HTMLButtonElement} */ (button));

/**
 * What a click on the ground does: it places what the user has picked up, or else drops an event. In a drawing the
 * tool stays in hand, and with none a click selects a shape.
 * @param {import('./state.js').Point} at
 */
export function place(at) {
  const placer = PLACERS[state.placing ?? ''] ?? (state.drawing ? selectShapeAt : dropEvent);
  if (!state.drawing || state.placing === 'peak') state.placing = undefined;
  if (!state.playback) placer(at);
  redraw();
}

/** Fetched and not linked, so that a refusal shows on the map and is not saved as the file. @param {string} format */
async function save(format) {
  try {
    const query = format === 'svg' && coloring ? `?reading=${encodeURIComponent(coloring.name)}` : '';
    const response = await fetch(`api/layout.${format}${query}`);
    if (!response.ok) return say((await response.json()).error, true);
    const [href, download] = [URL.createObjectURL(await response.blob()), `${state.swarm.name}.${format}`];
    assign(document.createElement('a'), { href, download }).click();
    say(`Saved as ${download}. ${decodeURIComponent(response.headers.get('Hqvp-Notice') ?? '')}`);
    return URL.revokeObjectURL(href);
  } catch {
    return say('hqvp did not answer, so nothing was saved.', true);
  }
}

/** @type {string | undefined} */
let drawnTool;

export function drawToolbar() {
  const { drawing, placing, swarm } = state;
  const ready = takesCommands() && !!swarm.workspace;
  if (placing !== drawnTool) liftPen();
  drawnTool = placing;

  byId('edit').hidden = !!state.playback;
  for (const button of buttons('[data-place]')) {
    const tool = button.dataset.place;
    const needsFloor = tool === 'node' || tool === 'peak' || tool === 'obstacle';
    assign(button, { 'aria-pressed': `${tool === (placing ?? '')}` });
    button.disabled = !(needsFloor ? ready : takesCommands()) || (tool === 'peak' && !hasRoomForPeak());
  }
  setText(byId('add-node'), drawing ? 'Sensor' : 'Add node');
  setText(byId('add-peak'), drawing ? 'Peak' : 'Add peak');
  byId('undo').disabled = !(drawing ? takesCommands() && drawing.canUndo : ready && hasSteps());
  byId('redo').disabled = !takesCommands() || !drawing?.canRedo;
  byId('ask-reset').disabled = !ready;
  setText(byId('tool-hint'), pen.corners.length > 2 ? CLOSING_HINT : HINTS[placing ?? ''] ?? '');
}

export function enableToolbar() {
  for (const button of buttons('[data-place]')) {
    button.onclick = () => pickUp(state.placing === button.dataset.place ? undefined : button.dataset.place);
  }
  for (const button of buttons('[data-save]')) button.onclick = () => save(button.dataset.save ?? '');
  byId('start-room').onclick = () => pickUp('room');
  byId('undo').onclick = undo;
  byId('redo').onclick = redo;
  byId('reset').onclick = resetSwarm;
}
