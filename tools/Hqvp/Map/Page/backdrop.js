// The picture of the floor: showing it, and in a drawing loading, scaling and moving it.
import { draw, pause, say } from './commands.js';
import { assign, byId, setText, show } from './dom.js';
import { distance } from './plane.js';
import { liftPen, pen, shifted } from './shapes.js';
import { pickUp, redraw, state } from './state.js';
import { fit, fromPixels, snapped, toPixels, view } from './view.js';

/** @typedef {import('./state.js').Point} Point */
/** @typedef {import('./state.js').Box} Box */

const TYPES = ['image/png', 'image/jpeg', 'image/svg+xml'];
/** In base64 this is what a scenario may hold. */
const MOST_MEGABYTES = 8;
const LEAST_RULER_PIXELS = 12;
const LINGER_MILLIS = 400;

/** Where the picture has been dragged to, until hqvp has it there. @type {Box | undefined} */
let dragged;

/** @param {File} file @returns {Promise<string>} */
const toDataUrl = file => new Promise((resolve, reject) => {
  const reader = Object.assign(new FileReader(), { onload: () => resolve(String(reader.result)), onerror: reject });
  reader.readAsDataURL(file);
});

/** It starts as wide as the site, or as the picture that it replaces. @param {File | undefined} file */
async function load(file) {
  if (!file) return;
  if (!TYPES.includes(file.type)) {
    say(`${file.name} is not a PNG, JPEG or SVG. Take a screenshot of it, and load that.`, true);
    return;
  }
  if (file.size > MOST_MEGABYTES * 2 ** 20) {
    say(`${file.name} is over ${MOST_MEGABYTES} MB. Load a smaller copy of it.`, true);
    return;
  }
  const picture = new Image();
  try {
    picture.src = await toDataUrl(file);
    await picture.decode();
  } catch {
    say(`${file.name} cannot be read as a picture.`, true);
    return;
  }
  const { minX, minY, maxX } = state.swarm.backdrop?.box ?? view.extent;
  const maxY = minY + (maxX - minX) * (picture.naturalHeight / picture.naturalWidth || 1);
  if (!await draw({ do: 'backdrop', image: picture.src, box: { minX, minY, maxX, maxY } })) return;
  fit();
  pickUp('scale');
}

/** Takes one end of a known length, and after the second asks for that length. @param {Point} at */
export function markLength(at) {
  const [first] = pen.corners;
  if (first && distance(first, at) * view.scale < LEAST_RULER_PIXELS) return;
  pen.corners = first ? [first, at] : [at];
  pen.aim = undefined;
  redraw();
  if (!first) return;
  const { metres, everything } = byId('scale-form').elements;
  metres.value = '';
  everything.parentElement.hidden = !state.drawing?.shapes.length;
  everything.checked = !!state.drawing?.isTraced;
  byId('ask-length').showModal();
}

/** @param {Point} at */
export function aimRuler(at) {
  pen.aim = { at, guides: [] };
  redraw();
}

async function scale() {
  const [from, to] = pen.corners;
  const { metres, everything } = byId('scale-form').elements;
  const factor = metres.valueAsNumber / distance(from, to);
  const isFirst = !state.drawing?.shapes.length;
  const done = isFirst ? 'The scale is set. Now draw the rooms.' : 'The scale is set.';
  if (!await draw({ do: 'scale', factor, everything: everything.checked }, done)) return;
  fit();
  if (isFirst) pickUp('room');
}

/** @param {Point} start @returns {import('./pointer.js').Gesture} */
export function beginMovingPicture(start) {
  const [from, box] = [snapped(fromPixels(start)), state.swarm.backdrop?.box ?? view.extent];
  const letGo = () => {
    dragged = undefined;
    redraw();
  };
  return {
    move: pixel => {
      const [min, max] = [{ x: box.minX, y: box.minY }, { x: box.maxX, y: box.maxY }]
        .map(corner => shifted(corner, from, snapped(fromPixels(pixel))));
      dragged = { minX: min.x, minY: min.y, maxX: max.x, maxY: max.y };
      view.fitted = false;
      redraw();
    },
    drop: () => draw({ do: 'backdrop', box: dragged }).then(() => pause(LINGER_MILLIS)).then(letGo),
    cancel: letGo,
  };
}

export function drawBackdrop() {
  const { backdrop } = state.swarm;
  show(byId('picture'), !!backdrop);
  byId('backdrop-layer').hidden = byId('picture-tools').hidden = !backdrop;
  setText(byId('load-picture'), backdrop ? 'Load another picture…' : 'Load a picture…');
  if (!backdrop) return;
  const { minX, minY, maxX, maxY } = dragged ?? backdrop.box;
  const [{ x, y }, far] = [toPixels({ x: minX, y: maxY }), toPixels({ x: maxX, y: minY })];
  assign(byId('picture'), { href: `api/backdrop?${backdrop.version}`, x, y, width: far.x - x, height: far.y - y });
}

export function enableBackdrop() {
  const chooser = byId('picture-file');
  byId('load-picture').onclick = byId('start-picture').onclick = () => chooser.click();
  chooser.onchange = () => load(chooser.files[0]).then(() => (chooser.value = ''));
  byId('remove-picture').onclick = () => draw({ do: 'backdrop' }, 'The picture is removed. Undo brings it back.');
  byId('scale-form').onsubmit = scale;
  byId('cancel-length').onclick = () => byId('ask-length').close();
  byId('ask-length').onclose = () => {
    liftPen();
    if (state.placing === 'scale') pickUp(undefined);
  };
  document.ondragover = event => state.drawing && event.preventDefault();
  document.ondrop = event => {
    if (!state.drawing) return;
    event.preventDefault();
    load(event.dataTransfer?.files[0]);
  };
}
