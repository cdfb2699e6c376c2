// Signing in, and showing the page that the address names. All that a page shows is in its address, so a view can be bookmarked or sent on.

import { all, key } from './api.js';
import { failure, field, h, note } from './dom.js';
import { MarketClock } from './time.js';
import account from './pages/account.js';
import day from './pages/day.js';
import prices from './pages/prices.js';
import system from './pages/system.js';
import trail from './pages/trail.js';

const PAGES = new Map(Object.entries({ day, prices, system, account, trail }));
const [main, nav, session] = ['main', 'nav', '#session'].map(selector => document.querySelector(selector));

let shown = 0;

const addressOf = (name, parameters) => `#/${name}?${new URLSearchParams(Object.entries(parameters).filter(([, value]) => value))}`;

function signIn(problem) {
  shown++;
  key.forget();
  nav.replaceChildren();
  session.replaceChildren();
  const input = h('input', { type: 'password', id: 'key', required: true, autocomplete: 'off' });
  const onsubmit = event => {
    event.preventDefault();
    key.set(input.value.trim());
    show();
  };
  main.removeAttribute('aria-busy');
  main.replaceChildren(h('form', { className: 'card sign-in', onsubmit },
    h('h1', {}, 'Sign in'),
    note('You see what your key’s role may see, and can change nothing. The operator makes a key with “marketops credentials issue”.'),
    h('label', {}, 'API key', input),
    problem && failure({ message: problem }),
    h('button', {}, 'Sign in')));
  input.focus();
}

/** Today, or the nearest day on which the market runs. */
function usualDay(status, clock) {
  const today = clock.date(status.now);
  return today < status.firstDay ? status.firstDay : today > status.lastDay ? status.lastDay : today;
}

function controls(name, page, context, fields) {
  const form = h('form', { className: 'controls' },
    h('h1', {}, page.title), fields, field('Operating day', 'day', context.day.date, { type: 'date', required: true }), h('button', { id: 'show' }, 'Show'));
  form.onsubmit = event => {
    event.preventDefault();
    const address = addressOf(name, Object.fromEntries(new FormData(form)));
    if (address === location.hash) show();
    else location.hash = address;
  };
  form.onchange = event => event.target.matches('select') && form.requestSubmit();
  return form;
}

async function show() {
  const [path, query] = location.hash.replace(/^#\/?/, '').split(/\?(.*)/s);
  if (path.startsWith('key=')) {
    key.set(path.slice('key='.length));
    history.replaceState(null, '', '#/');
  }
  if (!key.get()) return signIn();

  const turn = ++shown;
  const name = PAGES.has(path) ? path : 'day';
  const parameters = Object.fromEntries(new URLSearchParams(query));
  main.setAttribute('aria-busy', 'true');
  try {
    const [status] = await all('market-status');
    const clock = new MarketClock(status.timeZone);
    const date = /^[12]\d{3}-\d\d-\d\d$/.test(parameters.day) && !Number.isNaN(Date.parse(parameters.day)) ? parameters.day : usualDay(status, clock);
    if (turn !== shown) return;
    nav.replaceChildren(...[...PAGES].map(([other, { title }]) =>
      h('a', { id: `to-${other}`, href: addressOf(other, { day: date }), 'aria-current': other === name ? 'page' : undefined }, title)));
    session.replaceChildren(
      h('span', {}, `Market time ${clock.stamp(status.now)}`), h('span', {}, `${status.name} (${status.role})`), h('button', { type: 'button', onclick: () => signIn() }, 'Sign out'));

    const context = { parameters, status, clock, day: clock.day(date), isStaff: status.role !== 'participant' };
    const { fields, cards } = await PAGES.get(name).open(context);
    if (turn !== shown) return;

    // Someone who changed a control stays on it. Anyone else starts from the top of the new page.
    const focused = main.contains(document.activeElement) && document.activeElement.id;
    main.replaceChildren(controls(name, PAGES.get(name), context, fields), h('div', { className: 'cards' }, cards));
    (document.getElementById(focused) ?? main).focus({ preventScroll: true });
    document.title = `${PAGES.get(name).title}, ${date} · MarketOps`;
  } catch (error) {
    if (turn !== shown) return;
    if (error.status === 401) return signIn('That key is not known, or has been revoked.');
    main.replaceChildren(failure(error), h('button', { type: 'button', onclick: show }, 'Try again'));
  }
  main.removeAttribute('aria-busy');
}

document.querySelector('#skip').onclick = () => main.focus();
addEventListener('hashchange', show);
addEventListener('key-refused', () => key.get() && signIn('That key has been revoked.'));
matchMedia('(prefers-color-scheme: dark)').onchange = show;
show();
