// The changes made on this page, so that they can be taken back. hqvp keeps those of a drawing itself.
import { redraw, state } from './state.js';

const MOST_STEPS = 100;

/**
 * Takes a change back, or says why not. It answers false if the step must be kept for another try.
 * @typedef {() => boolean | Promise<boolean>} Step
 */

/** @type {Step[]} */
let steps = [];
let undoing = Promise.resolve();

/** @param {Step} step */
export function remember(step) {
  if (!state.drawing) steps = [...steps.slice(1 - MOST_STEPS), step];
  redraw();
}

/** @param {Step[]} [gone] all, if not given */
export function forget(gone = steps) {
  steps = steps.filter(step => !gone.includes(step));
  redraw();
}

export const hasSteps = () => steps.length > 0;

/** One at a time, since a step may need the one before it to have been taken back. */
export function undoStep() {
  undoing = undoing.then(async () => {
    const step = steps.at(-1);
    if (step && await step()) forget([step]);
  });
}

/**
 * Whether two values agree as far as a node's floats can tell.
 * @param {any} a
 * @param {any} b
 * @param {number} scale the size of such values, for those near zero
 * @returns {boolean}
 */
export const isClose = (a, b, scale = 0) => (typeof a === 'number'
  ? Math.abs(a - b) <= 1e-5 * (scale || Math.abs(a))
  : Object.keys(a).every(key => isClose(a[key], b[key], scale)));
