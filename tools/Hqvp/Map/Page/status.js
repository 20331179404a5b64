// The header and the notices over the map: what this is, how many nodes are well, and whether the picture is current.
import { byId, glyph, html, setChildren, setText } from './dom.js';
import { isLive, state, takesCommands } from './state.js';

const CONDITIONS = ['certified', 'asleep', 'uncertified', 'duplicate', 'offline', 'missing'];

/** @returns {[string, string]} a word for the header, and a sentence if the picture is stale */
function link() {
  if (state.server === 'connecting') return ['Connecting', ''];
  if (state.server === 'lost') return ['Stopped', 'hqvp is not answering. The map is out of date. Retrying…'];
  if (state.drawing) return ['Drawing', ''];
  if (state.swarm.connected) return [state.playback ? 'Replay' : 'Live', ''];
  return ['No broker', state.playback
    ? 'The broker was out of reach at this time. The map shows the swarm as it was last seen.'
    : 'The broker is out of reach. The map is out of date. Retrying…'];
}

function source() {
  const { broker, ignored } = state.swarm;
  if (state.drawing) return state.drawing.isSaved ? '' : 'not saved';
  return ignored > 0 ? `${broker} · unreadable messages: ${ignored}` : broker;
}

export function drawStatus() {
  const { name, hasReference, hasRanges, rooms, workspace, backdrop } = state.swarm;
  const [word, notice] = link();
  document.title = name ? `${name} · nanoHqvp` : 'nanoHqvp';
  document.body.classList.toggle('drawing', !!state.drawing);
  document.body.classList.toggle('with-rooms', rooms.length > 0);
  setText(byId('swarm-name'), name);
  setText(byId('broker'), source());
  setText(byId('link'), word);
  byId('link').classList.toggle('live', isLive());
  setText(byId('banner'), notice);
  byId('banner').hidden = !notice;
  byId('empty').hidden = state.nodes.size > 0 || !takesCommands() || !!state.drawing;
  byId('start').hidden = !state.drawing || !!(workspace ?? backdrop ?? state.placing);
  const isUncovered = hasRanges || rooms.length > 0 || state.drawing;
  setText(byId('hole-name'), hasReference ? 'Coverage hole' : (isUncovered && 'Uncovered') || 'Unclaimed');
  byId('ellipse-layer').hidden = byId('region-layer').hidden = !hasReference;
  byId('range-layer').hidden = !hasRanges;

  const nodes = [...state.nodes.values()];
  setChildren(byId('census'), CONDITIONS.flatMap(condition => {
    const count = nodes.filter(node => node.condition === condition).length;
    return count > 0 ? [html('li', {}, [glyph(condition), html('span', {}, `${count} ${condition}`)])] : [];
  }));
}
