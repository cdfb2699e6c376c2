// The parts that pages are made of. Text only ever becomes text nodes, so nothing that a user wrote is read as markup.

const ROWS_AT_FIRST = 25;

/** An element. Properties such as `onclick` are set as such, and names with a hyphen as attributes. */
export function h(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (value === undefined) continue;
    if (name.includes('-') || name === 'list') element.setAttribute(name, value);
    else element[name] = value;
  }
  element.append(...nodes(children));
  return element;
}

const nodes = content => [content].flat(Infinity).filter(child => child !== undefined && child !== null && child !== false);

export const note = text => h('p', { className: 'note' }, text);

export const link = (text, onclick, label) => h('button', { type: 'button', className: 'link', onclick, 'aria-label': label }, text);

export const failure = error => h('p', { className: 'error', role: 'alert' }, error.message);

/** A place that is filled when its content has loaded. A failure shows there, and leaves the rest of the page standing. */
export function later(load) {
  const place = h('div', { 'aria-busy': 'true' }, note('Loading…'));
  Promise.resolve().then(load).catch(error => {
    if (error.status === 401) dispatchEvent(new Event('key-refused'));
    return failure(error);
  }).then(content => {
    place.replaceChildren(...nodes(content));
    place.removeAttribute('aria-busy');
  });
  return place;
}

export const card = (title, about, load, { wide = false } = {}) =>
  h('section', { className: wide ? 'card wide' : 'card' }, h('h2', {}, title), about && note(about), later(load));

/** A line that opens, and loads what is under it the first time. */
export function unfolding(summary, load, open = false) {
  const details = h('details', { open }, h('summary', {}, summary));
  const fill = () => details.open && details.childElementCount === 1 && details.append(later(load));
  details.ontoggle = fill;
  fill();
  return details;
}

export function dialog(title, load) {
  const box = h('dialog', { 'aria-label': title, onclose: () => box.remove() },
    h('div', { className: 'controls' }, h('h2', {}, title), h('button', { type: 'button', onclick: () => box.close() }, 'Close')),
    later(load));
  document.querySelector('main').append(box);
  box.showModal();
}

/** Headline numbers, as pairs of a name and a value. */
export const figures = pairs => h('dl', { className: 'figures' }, pairs.map(([name, value]) => h('div', {}, h('dt', {}, name), h('dd', {}, value))));

/** Fills a holder a page at a time. `next(after)` gives `{items, next}`, and the button that it returns asks for more. */
export function paged(holder, first, next, draw) {
  let after = first.next;
  const button = h('button', { type: 'button', className: 'more', hidden: !after }, 'Show more');
  holder.append(...first.items.map(draw));
  button.onclick = async () => {
    if (button.ariaBusy) return;
    button.ariaBusy = 'true';
    try {
      const answer = await next(after);
      const added = answer.items.map(draw);
      holder.append(...added);
      after = answer.next;
      if (!after && added.length) Object.assign(added[0], { tabIndex: -1 }).focus();
      button.hidden = !after;
    } catch (error) {
      button.after(failure(error));
    }
    button.ariaBusy = null;
  };
  return button;
}

/**
 * A table. A column is `[heading, cell(row), class]`. The rows are a list, or the first page of a query whose later ones `next` gives.
 */
export function table(name, columns, rows, { empty = 'There are none.', next, footer, atFirst = ROWS_AT_FIRST } = {}) {
  const slice = (from, count) => ({ items: rows.slice(from, from + count), next: from + count < rows.length && from + count });
  const first = next ? rows : slice(0, atFirst);
  if (!first.items.length) return note(empty);

  const body = h('tbody');
  const line = cells => h('tr', {}, cells.map((cell, i) => h('td', { className: columns[i][2] }, cell)));
  const more = paged(body, first, next ?? (from => slice(from, 10 * ROWS_AT_FIRST)), row => line(columns.map(([, cell]) => cell(row))));
  const head = h('thead', {}, h('tr', {}, columns.map(([heading, , className]) => h('th', { scope: 'col', className }, heading))));
  return [h('div', { className: 'scroll', role: 'group', tabIndex: 0, 'aria-label': name }, h('table', {}, head, body, footer && h('tfoot', {}, line(footer)))), more];
}

/** A labelled input, whose name is a parameter of the page's address. */
export const field = (label, name, value, properties = {}) => h('label', {}, label, h('input', { type: 'text', name, id: `field-${name}`, ...properties, value: value ?? '' }));

/** The same for a choice among pairs of a value and its text. */
export const choice = (label, name, value, options) =>
  h('label', {}, label, h('select', { name, id: `field-${name}` }, options.map(([each, text]) => h('option', { value: each, selected: String(each) === String(value ?? '') }, text))));
