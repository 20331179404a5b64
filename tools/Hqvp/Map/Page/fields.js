// Forms that show values which keep changing, without overwriting what the user is typing.
import { setText } from './dom.js';
import { rounded } from './format.js';
import { fromUser, toUser, userStep } from './places.js';
import { redraw, state } from './state.js';
import { span } from './view.js';

/** @typedef {import('./state.js').Point} Point */
/** @typedef {Record<string, string>} Edits The text of the edited fields alone, so that no rounding is sent. */

/**
 * @param {HTMLFormElement} form
 * @param {(edits: Edits) => unknown} submit
 * @returns {(subject: unknown, values: Record<string, string | number | undefined>) => void} draws the values;
 *   what was typed for another subject is dropped
 */
export function liveForm(form, submit) {
  /** @type {HTMLInputElement[]} */
  const inputs = [...form.querySelectorAll('[name]')].map(field => /** @type {HTMLInputElement} */ (field));
  const edited = () => inputs.filter(input => input.classList.contains('edited'));
  /** @type {EventTarget | null} */
  let entered = null;
  /** @type {unknown} */
  let drawnSubject;

  function forgetEdits() {
    entered = null;
    for (const input of inputs) input.classList.remove('edited');
  }

  form.addEventListener('input', event => /** @type {Element} */ (event.target).classList.add('edited'));
  form.addEventListener('focusin', event => (entered = event.target));
  form.addEventListener('focusout', () => (entered = null));
  form.onsubmit = event => {
    event.preventDefault();
    const edits = edited().map(input => [input.name, input.value]);
    forgetEdits();
    if (edits.length > 0) submit(Object.fromEntries(edits));
    redraw();
  };

  return (subject, values) => {
    if (subject !== drawnSubject) forgetEdits();
    drawnSubject = subject;
    for (const input of inputs) {
      const text = String(values[input.name] ?? '');
      if (input !== entered && !input.classList.contains('edited') && input.value !== text) input.value = text;
    }
  };
}

/** The number in an edited field, or else the one that it had. @param {string | undefined} text @param {number} kept */
export const numberOr = (text, kept) => (text ? Number(text) : kept);

/** @param {number} value */
export const brief = value => Number(value.toPrecision(4));

/** The values of a form's two fields for a place. @param {Point} at @returns {[number, number]} */
export function placeValues(at) {
  const [{ x, y }, step] = [toUser(at), userStep(span() / 5000)];
  return [rounded(x, step), rounded(y, step)];
}

/** A place with its edited coordinates. @param {Point} at @param {string} [x] @param {string} [y] */
export function editedPlace(at, x, y) {
  const given = toUser(at);
  return x || y ? fromUser({ x: numberOr(x, given.x), y: numberOr(y, given.y) }) : at;
}

/** Labels and limits every field for a place as the site's coordinates need. */
export function drawPlaceFields() {
  const inDegrees = !!state.swarm.origin;
  for (const [axis, name, limit] of [['x', 'Longitude °', '180'], ['y', 'Latitude °', '90']]) {
    for (const label of document.querySelectorAll(`[data-coordinate=${axis}]`)) {
      setText(label, inDegrees ? name : axis);
      const input = /** @type {HTMLInputElement} */ (label.nextElementSibling);
      if (inDegrees !== !!input.max) [input.min, input.max] = inDegrees ? [`-${limit}`, limit] : ['', ''];
    }
  }
}
