// From a line of a statement to its parts, each period's formula, the determinants, and the events that those came from.

import { all, page } from '../api.js';
import { dialog, h, note, paged, table, unfolding } from '../dom.js';
import { dollars, exact, words } from '../format.js';

const PERIODS_AT_ONCE = 50;

export const json = value => h('pre', { tabIndex: 0 }, JSON.stringify(value, null, 2));

const priced = (text, amount) => [h('span', { className: 'number' }, dollars(amount)), text];

/** An event's content. A page of the trail leaves out large fields, and this does not. */
export async function eventContent(sequence) {
  const [stored] = (await page('audit-trail', { sequence })).items;
  return stored ? json(stored.data) : note('Your role may not read this event’s content, since it is the market’s own or holds others’ data.');
}

const source = (event, clock) => unfolding(`Event ${event.sequence}: ${event.type}`, async () => [
  note(`Stored ${clock.stamp(event.at)} in ${event.stream}, by ${event.actor}, for ${event.cause}.`), await eventContent(event.sequence),
]);

function working(row, clock) {
  const sources = [...new Map(row.determinants.flatMap(determinant => determinant.sources).map(event => [event.sequence, event])).values()];
  const cited = ({ sources: events }) => events.slice(0, 3).map(event => event.sequence).join(', ') + (events.length > 3 ? ` and ${events.length - 3} more` : '');
  return h('div', { className: 'inside' },
    h('p', {}, h('code', {}, `${row.formula} = ${exact(row.value)}`)),
    row.note && note(row.note),
    table('Determinants', [['Name', each => h('code', { className: 'time' }, each.name)], ['Value', each => exact(each.value), 'number'], ['Meaning', each => each.meaning], ['Events', cited]], row.determinants),
    sources.map(event => source(event, clock)));
}

/** The rows of the explanations that `keep` chooses, a line for each period. */
async function periods(asked, keep, clock) {
  // The query cannot ask for rows with no resource or node, so those of others are passed over here.
  const next = async after => {
    let answer = { items: [], next: after };
    do {
      answer = await page('explanations', { ...asked, limit: PERIODS_AT_ONCE, after: answer.next });
      answer.items = answer.items.filter(keep);
    } while (!answer.items.length && answer.next);
    return answer;
  };
  const [list, first] = [h('div'), await next()];
  const title = row => `${clock.time(row.start)} to ${clock.time(row.end)}`;
  const draw = row => unfolding(
    row.isAmount ? priced(title(row), row.value) : [h('span', { className: 'number' }, exact(row.value)), [title(row), words(row.part), row.resource].filter(Boolean).join(' · ')],
    () => working(row, clock),
    first.items.length === 1);
  return first.items.length ? [list, paged(list, first, next, draw)] : note('There are none.');
}

export function explain({ operatingDay: day, account, version, lineItem, amount }, { clock, nameOf }) {
  const line = { day, account, version, lineItem };
  dialog(`${lineItem}: ${dollars(amount)}`, async () => {
    const parts = await all('amounts', line);
    const onePart = ({ part, resource, pnodeId, amount: subtotal }) => unfolding(
      priced([words(part), resource, pnodeId !== null && nameOf(pnodeId)].filter(Boolean).join(' · '), subtotal),
      () => periods({ ...line, part, resource, pnodeId }, row => row.resource === resource && row.pnodeId === pnodeId, clock),
      parts.length === 1);
    return [
      note(`${account}, ${day}, version ${version}. Open a part for its periods, and a period for its formula and events.`),
      parts.map(onePart),
      unfolding('Workings, which lead to these amounts and are not billed', () => periods({ ...line, workings: true }, row => !row.isAmount, clock)),
    ];
  });
}
