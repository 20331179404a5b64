// Changes to nodes, and the way back from each. Only what a node publishes moves it on the map.
import { draw, pause, say, send } from './commands.js';
import { toAxes, toMatrix } from './metric.js';
import { redraw, select, state, takesCommands } from './state.js';
import { forget, isClose, remember, undoStep } from './undo.js';
import { span } from './view.js';

/** @typedef {import('./state.js').Change} Change */
/** @typedef {import('./state.js').SwarmNode} SwarmNode */
/** @typedef {{id: string, before: Change, after: Change, accepted: boolean, step: import('./undo.js').Step}} Edit */

/** A drag sends no faster than this, which a board can follow. */
const PACE_MILLIS = 100;
/** A node answers at once but publishes after it has solved. Until then, the next key press builds on the wish. */
const LINGER_MILLIS = 700;
const LONGEST_LINGER_MILLIS = 3500;

/**
 * What is not yet sent, for each node that has a `set` under way.
 * @type {Map<string, {change: Change, edits: Edit[]} | undefined>}
 */
const queued = new Map();

/** The edit that a drag continues. @type {Edit | undefined} */
let latest;

/** @param {string} id @param {Change} change @param {string} done */
const sendChange = (id, { axes, ...rest }, done) =>
  send({ do: 'set', node: id, ...rest, p: axes && toMatrix(axes) }, done);

/**
 * One `set` at a time per node; changes made meanwhile merge into the next.
 * @param {string} id
 */
async function drain(id) {
  const published = () => JSON.stringify(state.nodes.get(id)?.agent);
  let before = '';
  let answer;
  for (let next; (next = queued.get(id));) {
    queued.set(id, undefined);
    before = published();
    answer = await sendChange(id, next.change, state.drawing ? '' : `${id} accepted the change.`);
    for (const edit of answer ? next.edits : []) {
      // The gain that balance had put in force is not the one to go back to.
      if (!edit.accepted && 'mu' in edit.before) edit.before.mu = answer?.previousMu ?? edit.before.mu;
      if (edit === next.edits.at(-1)) edit.after = pick(next.change, edit.after);
      edit.accepted = true;
    }
    forget(next.edits.filter(edit => !edit.accepted).map(edit => edit.step));
    await pause(PACE_MILLIS);
  }
  queued.delete(id);

  const wish = state.wishes.get(id);
  for (let waited = 0; answer && waited < LONGEST_LINGER_MILLIS; waited += LINGER_MILLIS) {
    await pause(state.drawing && published() !== before ? 0 : LINGER_MILLIS);
    if (published() !== before) break;
  }
  if (state.wishes.get(id) === wish) state.wishes.delete(id);
  redraw();
}

/** @param {string} id @param {Change} change @param {Edit[]} edits */
function ask(id, change, edits) {
  const [idle, waiting] = [!queued.has(id), queued.get(id)];
  queued.set(id, { change: { ...waiting?.change, ...change }, edits: [...waiting?.edits ?? [], ...edits] });
  state.wishes.set(id, { ...state.wishes.get(id), ...change });
  if (idle) drain(id);
  redraw();
}

/** Those of the values that a change names. @param {object} values @param {Change} change @returns {Change} */
const pick = (values, change) => Object.fromEntries(Object.entries(values).filter(([key]) => key in change));

/**
 * Whether a node still has what an edit gave it. The goals change positions and gains by themselves.
 * @param {Required<Omit<Change, 'room'>>} now
 * @param {Change} after
 */
const stillHas = (now, { at, axes, mu, share }) =>
  (!at || state.swarm.goal === 'cover' || isClose(at, now.at, span()))
  && (!axes || isClose(toMatrix(axes), toMatrix(now.axes), Math.max(axes.along, axes.across)))
  && (mu === undefined || state.swarm.goal === 'balance' || isClose(mu, now.mu))
  && (share === undefined || isClose(share, now.share));

/** @param {Edit} edit */
async function takeBack(edit) {
  const { id } = edit;
  while (queued.has(id)) await pause(PACE_MILLIS);
  const [node, now] = [state.nodes.get(id), intended(state.nodes.get(id))];
  if (!edit.accepted) return true;
  if (node && !now) {
    say(`${id} is ${node.state}, so its change cannot be undone until it is back.`, true);
    return false;
  }
  if (now && stillHas(now, edit.after)) ask(id, edit.before, []);
  else say(`${id} has been changed from elsewhere since, so it is left as it is.`, true);
  return true;
}

/**
 * Asks a node for a change that can be undone.
 * @param {string} id
 * @param {Change} change
 * @param {boolean} continues the step that was begun, as a drag does
 */
export function setNode(id, change, continues = false) {
  if (!continues || latest?.id !== id) {
    const node = state.nodes.get(id);
    // A move takes a node out of the room that it names, so the way back must name it again.
    const before = { ...pick(intended(node) ?? {}, change), ...(change.at && { room: node?.agent?.room }) };
    /** @type {Edit} */
    const edit = { id, before, after: change, accepted: false, step: () => takeBack(edit) };
    latest = edit;
    remember(edit.step);
  }
  ask(id, change, [latest]);
}

/**
 * A node's parameters once it has done what it was asked; none for a node that cannot be asked.
 * @param {SwarmNode} [node]
 */
export function intended(node) {
  if (!node?.agent || ['offline', 'missing'].includes(node.condition) || state.playback) return undefined;
  const { at, p, mu, share } = node.agent;
  return { at, axes: toAxes(p), mu, share, ...state.wishes.get(node.id) };
}

/** Like `intended`, but says why a node cannot be asked. @param {SwarmNode} node */
export function changeable(node) {
  const agent = takesCommands() ? intended(node) : undefined;
  if (agent) return agent;
  const advice = node.powered === false ? ' O switches it on.' : '';
  if (state.playback) say('This is a recording, so it takes no commands.', true);
  else if (!takesCommands()) say('The map is out of date, so it takes no commands.', true);
  else say(`${node.id} is ${node.state}, so it cannot be changed.${advice}`, true);
  return undefined;
}

/** @param {SwarmNode} node */
export function togglePower({ id, powered }) {
  if (powered === undefined) say(`${id} is not a virtual node of this map, so it has no switch here.`, true);
  else send({ do: 'power', node: id, on: !powered }, `${id} is switched ${powered ? 'off' : 'on'}.`);
}

/** @param {import('./state.js').Point} at */
export async function addNode(at) {
  const id = (await send({ do: 'add', at }, state.drawing ? '' : 'A virtual node is starting.'))?.id;
  if (!id) return;
  select(id);
  remember(async () => !state.nodes.has(id) || !!await send({ do: 'remove', node: id }, `${id} is removed again.`));
}

/** @param {SwarmNode} node */
export async function removeNode({ id }) {
  if (!await send({ do: 'remove', node: id }, `${id} is removed. Undo brings it back.`)) return;
  remember(async () => {
    await send({ do: 'restore', node: id }, `${id} is back.`);
    return takesCommands();
  });
}

export async function resetSwarm() {
  const away = [...state.nodes.values()].filter(node => node.condition === 'offline' && node.powered === undefined);
  const but = away.length > 0 ? `, but for ${away.map(node => node.id).join(', ')}, which did not hear it` : '';
  if (await send({ do: 'reset' }, `The scenario is restored${but}.`)) forget();
}

/** @param {'undo' | 'redo'} direction */
function stepThroughDrawing(direction) {
  state.wishes.clear();
  draw({ do: direction });
}

export const undo = () => (state.drawing ? stepThroughDrawing('undo') : undoStep());

export const redo = () => state.drawing && stepThroughDrawing('redo');
