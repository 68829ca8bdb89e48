/**
 * Builds an element from "tag.class.class", optional properties, and children. Strings become text nodes,
 * and nothing in the dashboard parses HTML, so a name or a message can never turn into markup.
 */
export function el(selector, ...children) {
  const [tag, ...classes] = selector.split('.');
  const element = document.createElement(tag);
  if (classes.length) element.classList.add(...classes);
  if (children[0]?.constructor === Object) Object.assign(element, children.shift());
  return fill(element, ...children);
}

/** Builds an SVG element from its tag, attributes and children. */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** Replaces the children, leaving out those that are null or false. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(2).filter((child) => child != null && child !== false));
  return element;
}

/** Leaves unchanged text alone, so that a selection survives and a screen reader stays quiet. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** A group of buttons of which at most one is pressed. Choices are [value, label]. */
export function segments(label, choices, onChoose) {
  const buttons = choices.map(([value, text]) => el('button', { type: 'button', value, onclick: () => onChoose(value) }, text));
  const element = el('div.segments', { role: 'group', ariaLabel: label }, buttons);
  return { element, buttons, press: (value) => buttons.forEach((button) => (button.ariaPressed = button.value === value)) };
}

export function table(head, rows) {
  const row = ([first, ...cells]) => el('tr', el('th', { scope: 'row' }, first), cells.map((cell) => (cell?.tagName === 'TD' ? cell : el('td', cell))));
  return el('div.scroll', { tabIndex: 0 }, el('table', el('thead', el('tr', head.map((name) => el('th', { scope: 'col' }, name)))), el('tbody', rows.map(row))));
}
