// The name of a room that has just been drawn. What is typed before its field has appeared must not act as keys.
import { draw } from './commands.js';
import { redraw } from './state.js';

/** @type {{ sent: Promise<number | undefined>, id?: number, typed: string } | undefined} */
let unnamed;

/** @param {Promise<number | undefined>} sent the room's id, unless it is refused */
export async function askName(sent) {
  // On a phone this would raise the keyboard over the map.
  if (!matchMedia('(pointer: fine)').matches) return;
  const room = (unnamed = { sent, id: undefined, typed: '' });
  room.id = await sent;
  if (room.id === undefined && unnamed === room) unnamed = undefined;
  redraw();
}

/** Hands the typing on to the field. @param {import('./state.js').Shape} shape @param {HTMLInputElement} field */
export function offerName(shape, field) {
  if (!unnamed || unnamed.id !== shape.id || !shape.name) return;
  const { typed } = unnamed;
  unnamed = undefined;
  field.focus({ preventScroll: true });
  field.select();
  if (!typed) return;
  field.value = typed;
  field.dispatchEvent(new Event('input', { bubbles: true }));
}

async function sendTyped() {
  if (!unnamed) return;
  const { sent, typed } = unnamed;
  unnamed = undefined;
  const id = await sent;
  if (typed && id !== undefined) draw({ do: 'rename', id, name: typed });
}

/** @param {KeyboardEvent} event */
function typeAhead(event) {
  if (!unnamed || event.ctrlKey || event.metaKey) return;
  if (event.key === 'Escape') {
    unnamed = undefined;
    return;
  }
  if (event.key === 'Enter') sendTyped();
  else if (event.key === 'Backspace') unnamed.typed = unnamed.typed.slice(0, -1);
  else if (event.key.length === 1) unnamed.typed += event.key;
  event.preventDefault();
}

export function enableNaming() {
  document.addEventListener('keydown', typeAhead, { capture: true });
  document.addEventListener('pointerdown', sendTyped, { capture: true });
}
