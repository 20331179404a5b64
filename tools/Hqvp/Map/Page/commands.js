// Sends commands and shows their answers.
import { byId, setText } from './dom.js';

/** @typedef {{id?: string, shape?: number, previousMu?: number, notice?: string}} Answer */

const SLOW_MILLIS = 600;

let answerTimer = 0;

/** @param {string} text @param {boolean} failed */
export function say(text, failed = false) {
  const answer = byId('answer');
  setText(answer, text);
  answer.classList.toggle('failed', failed);
  clearTimeout(answerTimer);
  answerTimer = setTimeout(() => setText(answer, ''), failed ? 12000 : 4000 + 40 * text.length);
}

/**
 * @param {string} route
 * @param {object} command
 * @param {string} done what to say on success, unless the answer brings a notice
 * @param {AbortSignal} [signal] for a command that takes long, and shows its own progress
 * @returns {Promise<Answer | undefined>} the answer, or nothing if the command failed
 */
async function post(route, command, done, signal) {
  const slow = setTimeout(() => signal || say('Waiting for an answer…'), SLOW_MILLIS);
  try {
    const response = await fetch(route, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json', 'Hqvp-Key': location.hash.slice(1) },
      body: JSON.stringify(command),
      signal,
    });
    const answer = await response.json();
    say(answer.error ?? answer.warning ?? answer.notice ?? done, !response.ok || !!answer.warning);
    return response.ok ? answer : undefined;
  } catch {
    if (!signal?.aborted) say('hqvp did not answer, so the command may not have been sent.', true);
    return undefined;
  } finally {
    clearTimeout(slow);
  }
}

/** A command to the swarm. @param {object} command @param {string} done */
export const send = (command, done) => post('api/command', command, done);

/** A change to the drawing. @param {object} command @param {AbortSignal} [signal] */
export const draw = (command, done = '', signal) => post('api/drawing', command, done, signal);

/** @param {number} millis */
export const pause = millis => new Promise(resolve => setTimeout(resolve, millis));

/** @param {string} goal */
export const setGoal = goal => send({ do: 'goal', goal }, `The goal is now ${goal}.`);

/** @param {import('./state.js').Point} at */
export const dropEvent = at => send({ do: 'event', at }, '');
