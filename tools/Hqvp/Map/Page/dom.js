// The page is built from elements and text alone, never from markup, so text from the broker stays text.

/** @typedef {Record<string, string | number>} Attributes */
/**
 * What an element should be.
 * @typedef {{namespace: string, tag: string, attributes: Attributes, content: Sketch[] | string}} Sketch
 */

/** @param {string} id @returns {any} */
export const byId = id => document.getElementById(id);

/** @template {Element} T @param {T} element @param {Attributes} attributes @returns {T} */
export function assign(element, attributes) {
  for (const name in attributes) {
    const value = String(attributes[name]);
    if (element.getAttribute(name) !== value) element.setAttribute(name, value);
  }
  return element;
}

/**
 * Leaves equal text alone, so that a selection stays and screen readers do not repeat it.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {SVGElement} element @param {boolean} shown */
export const show = (element, shown) => element.toggleAttribute('hidden', !shown);

/**
 * @param {string} namespace
 * @returns {(tag: string, attributes?: Attributes, content?: Sketch[] | string) => Sketch}
 */
const sketcher = namespace => (tag, attributes = {}, content = []) => ({ namespace, tag, attributes, content });

export const html = sketcher('http://www.w3.org/1999/xhtml');
export const svg = sketcher('http://www.w3.org/2000/svg');

/**
 * The shape that stands for a node's condition.
 * @param {string} condition
 */
export const glyph = condition => svg('svg', { class: 'glyph', viewBox: '-9 -9 18 18', 'aria-hidden': 'true' },
  [svg('use', { href: `#${condition}` })]);

/** @type {WeakMap<Element, Sketch>} */
const drawn = new WeakMap();

/**
 * Changes the children in place, which costs the browser far less than new elements do.
 * @param {Element} parent
 * @param {Sketch[]} sketches
 */
export function setChildren(parent, sketches) {
  let child = parent.firstElementChild;
  for (const sketch of sketches) {
    const old = child && drawn.get(child);
    if (!child || !old || !isSameKind(old, sketch)) {
      child = parent.insertBefore(document.createElementNS(sketch.namespace, sketch.tag), child);
    }
    if (old !== sketch) {
      drawn.set(assign(child, sketch.attributes), sketch);
      if (typeof sketch.content === 'string') setText(child, sketch.content);
      else setChildren(child, sketch.content);
    }
    child = child.nextElementSibling;
  }
  while (parent.childElementCount > sketches.length) parent.lastElementChild?.remove();
}

/** @param {Sketch} a @param {Sketch} b */
const isSameKind = (a, b) =>
  a === b || (a.tag === b.tag && String(Object.keys(a.attributes)) === String(Object.keys(b.attributes)));

/**
 * Draws one child per item. An item is sketched again only when it is another object, or `version` has changed.
 * @template {object} T
 * @param {Element} parent
 * @param {(item: T) => Sketch} sketch
 * @returns {(items: T[], version: string) => void}
 */
export function itemList(parent, sketch) {
  let known = { version: '', sketches: new WeakMap() };
  return (items, version) => {
    if (known.version !== version) known = { version, sketches: new WeakMap() };
    const { sketches } = known;
    setChildren(parent, items.map(item => sketches.get(item) ?? sketches.set(item, sketch(item)).get(item)));
  };
}
