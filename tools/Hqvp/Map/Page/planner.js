// A drawing's panel for its sensors: their range, the planner, and what hqvp has to say about the site.
import { draw, say } from './commands.js';
import { byId, html, setChildren, setText } from './dom.js';
import { liveForm } from './fields.js';
import { coverText } from './format.js';
import { pickUp, redraw, state } from './state.js';

/** @type {AbortController | undefined} */
let planning;
/** A range that was typed just before must have arrived before the planner starts. @type {Promise<unknown>} */
let rangeSent = Promise.resolve();

const drawRange = liveForm(byId('range-form'), ({ siteRange }) => {
  rangeSent = draw({ do: 'range', range: siteRange ? Number(siteRange) : undefined });
});

/** @param {SubmitEvent} event */
async function plan(event) {
  event.preventDefault();
  if (planning) return planning.abort();
  const { wanted, amount } = byId('plan-form').elements;
  planning = new AbortController();
  pickUp(undefined);
  say('');
  await rangeSent;
  await draw({ do: 'plan', [wanted.value]: amount.valueAsNumber }, '', planning.signal);
  planning = undefined;
  return redraw();
}

function chooseQuestion() {
  const { wanted, amount } = byId('plan-form').elements;
  const isCount = wanted.value === 'count';
  const usual = isCount ? Math.max(1, state.nodes.size, state.swarm.rooms.length) : 95;
  Object.assign(amount, { step: isCount ? 1 : 'any', max: isCount ? '' : 100, value: usual });
  setText(byId('plan-unit'), isCount ? 'Sensors in all' : 'Per cent');
}

export function drawPlanner() {
  const { drawing, swarm, nodes } = state;
  if (!drawing) return;
  drawRange('', { siteRange: drawing.range });
  setText(byId('plan'), planning ? 'Stop' : 'Plan');
  byId('plan').disabled = !swarm.workspace;
  const count = `${nodes.size} ${nodes.size === 1 ? 'sensor covers' : 'sensors cover'}`;
  const answer = nodes.size > 0 ? `${count} ${coverText(swarm.covered ?? 0)}.` : '';
  setText(byId('plan-answer'), planning ? drawing.progress ?? 'Planning…' : answer);
  byId('warnings').parentElement.hidden = drawing.warnings.length === 0;
  setChildren(byId('warnings'), drawing.warnings.map(warning => html('li', {}, warning)));
}

export function enablePlanner() {
  const range = byId('range-form');
  range.elements.siteRange.onchange = () => range.requestSubmit();
  byId('plan-form').onsubmit = plan;
  byId('plan-form').elements.wanted.onchange = chooseQuestion;
}
