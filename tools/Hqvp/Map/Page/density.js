// The density: its shading, and the peaks that can be added, moved, edited and removed.
import { pause, say, send } from './commands.js';
import { byId, setChildren, setText, svg } from './dom.js';
import { brief, editedPlace, liveForm, numberOr, placeValues } from './fields.js';
import { toAxes } from './metric.js';
import { redraw, selectPeak, state, takesCommands } from './state.js';
import { isClose, remember } from './undo.js';
import { span, toPixels, translation, view } from './view.js';

/** @typedef {import('./state.js').Density} Density */
/** @typedef {import('./state.js').Peak} Peak */
/** @typedef {import('./state.js').Point} Point */

const MOST_PEAKS = 8;
/** Every node solves again for a new density, so a drag sends more slowly than that of one node. */
const PACE_MILLIS = 300;
/** The shading ends where a peak has fallen to 1%. */
const SHADED_SIGMAS = 3;
const DARKEST = 0.6;
/** A new peak's weight against the base, and its width against the workspace's: enough to draw nodes visibly. */
const NEW_WEIGHT = 10;
const NEW_SIGMA = 0.1;

/** @type {HTMLFormElement} */
const form = byId('peak-form');

/**
 * What was asked for and is not yet in the swarm's settings.
 * @type {Density | undefined}
 */
let wish;

/** @returns {Density} */
const intended = () => wish ?? state.swarm.density ?? { base: 1, peaks: [] };

/** @returns {Peak | undefined} */
export const selectedPeak = () => intended().peaks[state.selectedPeak ?? -1];

export const hasRoomForPeak = () => intended().peaks.length < MOST_PEAKS;

/** One command at a time; changes made meanwhile go with the next. @param {Density} density */
async function setDensity(density) {
  const idle = !wish;
  wish = density;
  redraw();
  if (!idle) return;
  for (let sent; sent !== wish;) {
    sent = wish;
    await send({ do: 'density', ...sent }, state.drawing ? '' : 'The swarm has the new density.');
    await pause(PACE_MILLIS);
  }
  wish = undefined;
  redraw();
}

/**
 * One peak's change. It has no `before` if it was added, and no `after` if it was removed.
 * @typedef {{index: number, base: number, before?: Peak, after?: Peak}} Edit
 */

/** The edit that a drag continues. @type {Edit | undefined} */
let latest;

/** @param {number} index @param {boolean} replaces the peak that is there @param {Peak | undefined} peak */
function putPeak(index, replaces, peak, base = intended().base) {
  const peaks = intended().peaks.toSpliced(index, Number(replaces), ...(peak ? [peak] : []));
  // With no peak and no base, no place would matter at all.
  setDensity({ base: peaks.length > 0 ? base : base || 1, peaks });
}

/** @param {Peak} a @param {Peak} b */
const isSamePeak = (a, b) => isClose(a.at, b.at, span()) && isClose(a.weight, b.weight)
  && isClose(a.covariance, b.covariance, a.covariance.xx + a.covariance.yy);

/** Touches that one peak alone, since another page may have changed the others. @param {Edit} edit */
function takeBack({ index, base, before, after }) {
  const { peaks } = intended();
  const found = after ? peaks.findIndex(peak => isSamePeak(after, peak)) : Math.min(index, peaks.length);
  if (found < 0) say('That peak has been changed from elsewhere since, so it is left as it is.', true);
  else putPeak(found, !!after, before, peaks.length === 0 ? base : undefined);
  return true;
}

/**
 * @param {number} index
 * @param {Peak | undefined} after
 * @param {boolean} continues the step that was begun, as a drag does
 */
function editPeak(index, after, continues = false) {
  if (!takesCommands()) return;
  const { base, peaks } = intended();
  if (continues && latest) {
    latest.after = after;
  } else {
    const edit = latest = { index, base, before: peaks[index], after };
    remember(() => takeBack(edit));
  }
  putPeak(index, index < peaks.length, after);
}

/** @param {Partial<Peak>} change @param {boolean} [continues] */
export function changePeak(change, continues) {
  const peak = selectedPeak();
  if (peak) editPeak(state.selectedPeak ?? 0, { ...peak, ...change }, continues);
}

/** @param {Point} at */
export function addPeak(at) {
  const { base, peaks } = intended();
  const variance = Number((NEW_SIGMA * span()).toPrecision(2)) ** 2;
  const weight = peaks.at(-1)?.weight || NEW_WEIGHT * base;
  editPeak(peaks.length, { at, weight, covariance: { xx: variance, xy: 0, yy: variance } });
  selectPeak(peaks.length);
}

export function removePeak() {
  if (selectedPeak()) editPeak(state.selectedPeak ?? 0, undefined);
  selectPeak(undefined);
}

export const selectNextPeak = () => selectPeak(((state.selectedPeak ?? -1) + 1) % (intended().peaks.length || 1));

/**
 * The number of the peak under a pixel, or -1.
 * @param {Point} pixel
 * @param {number} reach
 */
export const peakAt = (pixel, reach) => intended().peaks.findLastIndex(peak => {
  const { x, y } = toPixels(peak.at);
  return !byId('density').hasAttribute('hidden') && Math.hypot(x - pixel.x, y - pixel.y) < reach;
});

/** The geometric mean of a peak's two standard deviations. @param {Peak} peak */
const sigmaOf = ({ covariance: { xx, xy, yy } }) => (xx * yy - xy * xy) ** 0.25;

/** @param {Peak} peak @param {number} sigmas @param {import('./dom.js').Attributes} attributes */
function contour(peak, sigmas, attributes) {
  const { along, across, degrees } = toAxes(peak.covariance);
  const [rx, ry] = [along, across].map(variance => (sigmas * Math.sqrt(variance) * view.scale).toFixed(1));
  return svg('ellipse', { rx, ry, transform: `${translation(peak.at)} rotate(${-degrees})`, ...attributes });
}

const drawValues = liveForm(form, ({ peakX, peakY, weight, sigma }) => {
  const peak = selectedPeak();
  if (!peak) return;
  const { xx, xy, yy } = peak.covariance;
  const growth = (numberOr(sigma, sigmaOf(peak)) / sigmaOf(peak)) ** 2;
  changePeak({
    at: editedPlace(peak.at, peakX, peakY),
    weight: numberOr(weight, peak.weight),
    covariance: { xx: growth * xx, xy: growth * xy, yy: growth * yy },
  });
});

function drawForm() {
  const peak = selectedPeak();
  byId('peak').hidden = !peak;
  if (!peak) return drawValues(undefined, {});
  setText(byId('peak-title'), `Peak ${(state.selectedPeak ?? 0) + 1}`);
  setText(byId('peak-base'), `The weight adds to a base of ${intended().base}. The ring lies one sigma out.`);
  /** @type {HTMLFieldSetElement} */ (form.firstElementChild).disabled = !takesCommands();
  byId('remove-peak').hidden = !takesCommands();
  const [peakX, peakY] = placeValues(peak.at);
  return drawValues(state.selectedPeak, { peakX, peakY, weight: brief(peak.weight), sigma: brief(sigmaOf(peak)) });
}

export function drawDensity() {
  // The shading is what the swarm has, and the mark is what was asked for.
  const { base = 1, peaks = [] } = state.swarm.density ?? {};
  const top = base + Math.max(0, ...peaks.map(peak => peak.weight));
  setChildren(byId('shade'), peaks.map(peak => contour(peak, SHADED_SIGMAS, { opacity: DARKEST * peak.weight / top })));
  setChildren(byId('contours'), peaks.map(peak => contour(peak, 1, {})));
  setChildren(byId('peaks'), intended().peaks.map((peak, i) => svg('use',
    { href: '#summit', class: i === state.selectedPeak ? 'selected' : '', transform: translation(peak.at) })));
  byId('density-layer').hidden = peaks.length === 0;
  drawForm();
}

export function enableDensity() {
  const STOPS = 12;
  setChildren(byId('bell'), Array.from({ length: STOPS + 1 }, (_, i) => svg('stop', {
    offset: i / STOPS,
    'stop-opacity': i < STOPS ? Math.exp(-((SHADED_SIGMAS * i / STOPS) ** 2) / 2) : 0,
  })));
  byId('remove-peak').onclick = removePeak;
}
