// Small helpers for the document. Names are any text, so they only ever become text nodes or attribute values, and never markup.

/** @param {string} id */
export function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} id */
export function input(id) {
  return /** @type {HTMLInputElement} */ (element(id));
}

/** @param {string} id */
export function select(id) {
  return /** @type {HTMLSelectElement} */ (element(id));
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {(string | Node)[]} children
 */
export function create(tag, className, ...children) {
  const created = document.createElement(tag);
  created.className = className;
  created.append(...children);
  return created;
}

/**
 * Leaves unchanged text alone, so that a user can select it and a screen reader does not repeat it.
 * @param {Element} target
 * @param {string} text
 */
export function setText(target, text) {
  if (target.textContent !== text) {
    target.textContent = text;
  }
}

/**
 * Replaces the choices, and keeps the chosen one if it is still among them.
 * @param {HTMLSelectElement} list
 * @param {string[]} values
 */
export function setOptions(list, values) {
  if (list.length === values.length && values.every((value, index) => list.options[index].value === value)) {
    return;
  }

  const chosen = list.value;
  list.replaceChildren(...values.map((value) => new Option(value, value, false, value === chosen)));
}

/**
 * Keeps one child for each item. An item keeps its element from one call to the next, and so keeps the focus and a click under way.
 * @template T
 * @param {Element} parent
 * @param {T[]} items
 * @param {(item: T) => string} keyOf
 * @param {(item: T) => HTMLElement} createChild
 * @param {(child: HTMLElement, item: T) => void} updateChild
 */
export function showList(parent, items, keyOf, createChild, updateChild) {
  const children = /** @type {d3.Selection<HTMLElement, T, Element, unknown>} */ (d3.select(parent).selectChildren());
  children
    .data(items, keyOf)
    .join((added) => added.append(createChild))
    .each(function (item) {
      updateChild(this, item);
    });
}
