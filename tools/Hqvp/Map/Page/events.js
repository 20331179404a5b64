// Points of interest and who claimed them: pins on the map for a while, and a list.
import { byId, html, setChildren, setText, svg } from './dom.js';
import { shortId } from './format.js';
import { placeText } from './places.js';
import { state } from './state.js';
import { linePath, span, translation } from './view.js';

/** @typedef {import('./state.js').SwarmEvent} SwarmEvent */

/** Nodes that do not claim an event stay silent, so "nobody" is a matter of waiting. A later claim still shows. */
const PATIENCE_SECONDS = 2;
const PIN_SECONDS = 20;
const MOST_LISTED = 5;

/** @param {SwarmEvent} event */
function verdict(event) {
  const names = event.claims.map(claim => shortId(claim.node) + (claim.certified ? '' : ' (uncertified)'));
  if (names.length > 0) return `claimed by ${names.join(' and ')}`;
  return event.age < PATIENCE_SECONDS ? 'waiting…' : 'nobody claimed it';
}

/** @param {SwarmEvent} event */
function pinFor(event) {
  const owners = event.claims.flatMap(claim => state.nodes.get(claim.node)?.agent ?? []);
  const ownerIsBelow = owners.some(owner => owner.at.y < event.at.y);
  return svg('g', { class: event.claims.length > 0 ? 'claimed' : '' }, [
    svg('path', { d: owners.map(owner => linePath(event.at, owner.at)).join('') }),
    svg('g', { transform: translation(event.at) }, [
      svg('use', { href: '#event' }),
      svg('text', { y: ownerIsBelow ? -16 : 16 }, verdict(event)),
    ]),
  ]);
}

let announced = '';

export function drawEvents() {
  const latest = state.swarm.events.slice(-MOST_LISTED).reverse();
  const fresh = latest.filter(event => event.age < PIN_SECONDS);
  byId('events-hint').hidden = !!state.playback;
  byId('events').parentElement.hidden = !!state.playback && latest.length === 0;
  setChildren(byId('pins'), fresh.map(pinFor));
  setChildren(byId('events'), latest.map(event => html('li', { title: event.id },
    [html('b', {}, verdict(event)), html('span', {}, placeText(event.at, span() / 500))])));

  const news = fresh.length > 0 ? `Event ${fresh[0].id}: ${verdict(fresh[0])}` : '';
  if (news !== announced) setText(byId('announcer'), news);
  announced = news;
}
