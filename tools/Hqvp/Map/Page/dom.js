// The page is built from nodes and text alone, never from markup, so text from the broker stays text.

/** @typedef {Record<string, string | number>} Attributes */

/** @param {string} id @returns {any} */
export const byId = id => document.getElementById(id);

/** @template {Element} T @param {T} element @param {Attributes} attributes @returns {T} */
export function assign(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
  }
  return element;
}

/** @param {string} namespace */
const builder = namespace =>
  /** @param {string} tag @param {Attributes} attributes @param {(Node | string)[]} children @returns {any} */
  (tag, attributes = {}, ...children) => {
    const element = assign(document.createElementNS(namespace, tag), attributes);
    element.append(...children);
    return element;
  };

export const html = builder('http://www.w3.org/1999/xhtml');
export const svg = builder('http://www.w3.org/2000/svg');

/**
 * Leaves equal text alone, so that screen readers do not repeat it.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * Replaces only the children that differ, which keeps a text selection.
 * @param {Element} parent
 * @param {Element[]} children
 */
export function setChildren(parent, children) {
  children.forEach((child, i) => {
    const old = parent.children[i];
    if (!old) parent.append(child);
    else if (!old.isEqualNode(child)) old.replaceWith(child);
  });
  while (parent.children.length > children.length) parent.lastElementChild?.remove();
}

/** @param {SVGElement} element @param {boolean} shown */
export const show = (element, shown) => element.toggleAttribute('hidden', !shown);

/**
 * The shape that stands for a node's condition.
 * @param {string} condition
 */
export const glyph = condition =>
  svg('svg', { class: 'glyph', viewBox: '-9 -9 18 18', 'aria-hidden': 'true' }, svg('use', { href: `#${condition}` }));

/**
 * Keeps one child of `parent` per item, in order, and builds it anew only when the item is another object.
 * @template {{id: string}} T @param {Element} parent @param {(item: T) => Element} build
 */
export function keyedList(parent, build) {
  /** @type {Map<string, {item: T, element: Element}>} */
  let shown = new Map();
  /** @param {T[]} items @param {boolean} rebuild */
  return (items, rebuild = false) => {
    const before = shown;
    shown = new Map();
    for (const item of items) {
      const old = before.get(item.id);
      let element = old && old.item === item && !rebuild ? old.element : build(item);
      if (old && element !== old.element && element.isEqualNode(old.element)) element = old.element;
      shown.set(item.id, { item, element });
    }
    for (const [id, { element }] of before) {
      if (shown.get(id)?.element !== element) element.remove();
    }
    let next = parent.firstElementChild;
    for (const { element } of shown.values()) {
      if (element === next) next = element.nextElementSibling;
      else parent.insertBefore(element, next);
    }
  };
}
