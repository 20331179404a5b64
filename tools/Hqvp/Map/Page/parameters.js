// The form for the selected node's position, range or metric, gain and share, and in a drawing its name and room.
import { intended, setNode } from './changes.js';
import { draw } from './commands.js';
import { byId, html, setChildren } from './dom.js';
import { brief, editedPlace, liveForm, numberOr, placeValues } from './fields.js';
import { rounded } from './format.js';
import { isRound, toAxes, toEigenvalue, toRange } from './metric.js';
import { roomName } from './rooms.js';
import { select, selectedNode, state, takesCommands } from './state.js';

/** @typedef {import('./fields.js').Edits} Edits */
/** @typedef {import('./metric.js').Axes} Axes */

/** @type {HTMLFormElement} */
const form = byId('parameters');

/** A round range stays round unless the one across it is given too. @param {Axes} axes @param {Edits} edits */
function editedAxes(axes, { along, across, degrees, range, rangeAcross }) {
  const sideways = rangeAcross || (isRound(axes) && range);
  return {
    along: range ? toEigenvalue(Number(range)) : numberOr(along, axes.along),
    across: sideways ? toEigenvalue(Number(sideways)) : numberOr(across, axes.across),
    degrees: numberOr(degrees, axes.degrees),
  };
}

/** @param {Edits} edits */
async function submit({ x, y, mu, share, sensorId, room, ...metric }) {
  const node = selectedNode();
  const agent = intended(node);
  if (!node || !agent) return;
  let { id } = node;
  if (sensorId !== undefined || room !== undefined) {
    if (!await draw({ do: 'sensor', node: id, id: sensorId, room })) return;
    select(id = sensorId ?? id);
  }
  if (!state.swarm.hasRanges && metric.range) {
    const done = 'All sensors have a range or none has, so all now have this one.';
    await draw({ do: 'range', range: Number(metric.range) }, done);
    delete metric.range;
  }
  const change = {
    ...((x ?? y) !== undefined && { at: editedPlace(agent.at, x, y) }),
    ...(Object.keys(metric).length > 0 && { axes: editedAxes(agent.axes, metric) }),
    ...(mu !== undefined && { mu: Number(mu) }),
    ...(share !== undefined && { share: Number(share) }),
  };
  if (Object.keys(change).length > 0) setNode(id, change);
}

const drawValues = liveForm(form, submit);

/** Which of the fields that not every site has are shown. */
function shownFields() {
  const [{ hasRanges, rooms }, isDrawing] = [state.swarm, !!state.drawing];
  return {
    sensorId: isDrawing,
    room: isDrawing && rooms.length > 0,
    range: hasRanges || isDrawing,
    rangeAcross: hasRanges,
    along: !hasRanges && !isDrawing,
    across: !hasRanges && !isDrawing,
    degrees: hasRanges || !isDrawing,
    mu: !isDrawing,
    share: !isDrawing,
  };
}

/** @param {import('./state.js').SwarmNode | undefined} node */
export function drawParameters(node) {
  for (const [name, shown] of Object.entries(shownFields())) {
    const field = /** @type {any} */ (form.elements.namedItem(name));
    field.parentElement.hidden = field.disabled = !shown;
  }
  /** @type {HTMLFieldSetElement} */ (form.firstElementChild).disabled = !intended(node) || !takesCommands();
  if (state.drawing) {
    setChildren(byId('room-choice'), ['', ...state.swarm.rooms.map(room => room.name)]
      .map(value => html('option', { value }, value ? roomName(value) : 'By position')));
  }

  const agent = intended(node) ?? (node?.agent && { ...node.agent, axes: toAxes(node.agent.p) });
  if (!node || !agent) return drawValues(node?.id, {});
  const [{ along, across, degrees }, [x, y]] = [agent.axes, placeValues(agent.at)];
  return drawValues(node.id, {
    x,
    y,
    sensorId: node.id,
    room: node.agent?.room,
    ...(state.swarm.hasRanges && { range: brief(toRange(along)), rangeAcross: brief(toRange(across)) }),
    along: brief(along),
    across: brief(across),
    degrees: rounded(degrees, 0.1),
    mu: brief(agent.mu),
    share: brief(agent.share),
  });
}

export function enableParameters() {
  byId('room-choice').onchange = () => form.requestSubmit();
}
