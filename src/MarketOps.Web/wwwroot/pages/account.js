// One participant's offers, bids, awards and statement.

import { all } from '../api.js';
import { lines } from '../charts.js';
import { card, choice, dialog, field, link, note, table } from '../dom.js';
import { dollars, mw, sum, sumOfDollars, words } from '../format.js';
import { explain, json } from './explain.js';

const whole = (title, sent) => link('Show', () => dialog(title, () => json(sent)), `Show ${title}`);

function statement(rows, account, context) {
  const version = Math.max(...rows.map(row => row.version));
  const latest = rows.filter(row => row.version === version);
  const amount = row => link(dollars(row.amount), () => explain(row, context), `Explain ${row.lineItem}, ${dollars(row.amount)}`);
  const columns = [['Line item', row => row.lineItem], ['Amount', amount, 'number'], ...(version > 1 ? [['Adjustment', row => dollars(row.adjustment), 'number']] : [])];
  const footer = ['Total', dollars(sumOfDollars(latest, row => row.amount)), dollars(sumOfDollars(latest, row => row.adjustment))].slice(0, columns.length);
  return [
    latest.length > 0 && note(`Version ${version}, ${latest[0].status}, issued ${context.clock.stamp(latest[0].issuedAt)}.`),
    table('Statement', columns, latest, { empty: `No statement has been issued to ${account} for this day.`, footer, atFirst: 100 }),
  ];
}

function offers(rows, clock) {
  const curves = offer => offer.schedules.map(({ id, curve }) => `${id}: ${curve.length ? `${dollars(curve[0].price)} to ${dollars(curve.at(-1).price)}` : dollars(0)}`).join('; ');
  return table('Offers', [
    ['Resource', row => row.resource, 'time'],
    ['Sent', row => clock.stamp(row.submittedAt), 'time'],
    ['Revision', row => row.revision, 'number'],
    ['Status', row => words(row.offer.status)],
    ['Min, MW', row => mw(row.offer.economicMinMw), 'number'],
    ['Max, MW', row => mw(row.offer.economicMaxMw), 'number'],
    ['Schedules, $/MWh', row => curves(row.offer)],
    ['Whole', row => whole(`the offer of ${row.resource}`, row.offer)],
  ], rows, { empty: 'There is no offer for this day.' });
}

async function bids(asked, nameOf) {
  const blocksMw = hour => (hour.fixedMw ?? 0) + sum(hour.priceSensitive ?? hour.blocks, block => block.mw);
  const [demand, virtual, upTo] = await Promise.all(['demand-bids', 'virtual-bids', 'up-to-congestion-bids'].map(query => all(query, asked)));
  const rows = [...demand.map(row => ({ kind: 'demand', ...row })), ...virtual, ...upTo.map(row => ({ kind: 'upToCongestion', ...row }))];
  const where = row => (row.pnodeId === undefined ? `${nameOf(row.sourcePnodeId)} to ${nameOf(row.sinkPnodeId)}` : nameOf(row.pnodeId));
  return table('Bids', [
    ['Kind', row => words(row.kind)],
    ['At', where],
    ['Revision', row => row.revision, 'number'],
    ['Hours', row => row.hours.length, 'number'],
    ['MWh', row => mw(sum(row.hours, blocksMw)), 'number'],
    ['Whole', row => whole(`the bid at ${where(row)}`, row.hours)],
  ], rows, { empty: 'There is no bid for this day.' });
}

/** A line for each of the largest awards, and one for the rest of each kind. */
function awards(every, day, nameOf) {
  const MOST_LINES = 7;
  const rows = every.filter(row => row.mw);
  const nameIn = row => row.resource ?? `${words(row.kind)}, ${nameOf(row.pnodeId)}`;
  const largest = [...Map.groupBy(rows, nameIn)].sort(([, a], [, b]) => sum(b, row => row.mw) - sum(a, row => row.mw)).slice(0, MOST_LINES).map(([name]) => name);
  const byLine = Map.groupBy(rows, row => (largest.includes(nameIn(row)) ? nameIn(row) : `Other ${words(row.kind).toLowerCase()}`));
  const series = [...byLine].map(([name, held]) =>
    ({ name, minutes: 60, points: day.hours.map(hour => [hour, sum(held.filter(row => Date.parse(row.hourBeginning) === hour), row => row.mw)]) }));
  return lines('Day-ahead awards', day, 'MW', series, every.length ? 'No energy cleared.' : 'No award has been posted for this day.');
}

export default {
  title: 'Account',
  async open(context) {
    const { parameters, status, clock, day, isStaff } = context;
    const [members, nodes] = await Promise.all([isStaff ? all('participants') : [{ participant: status.name }], all('pnodes')]);
    const participant = (members.find(member => member.participant === parameters.participant) ?? members[0])?.participant;
    if (!participant) return { cards: card('Account', '', () => note('The market has no participant yet.')) };

    const names = new Map(nodes.map(node => [node.pnodeId, node.name]));
    const nameOf = id => names.get(id) ?? String(id);
    const asked = { day: day.date, participant };
    const then = () => ({ asOf: clock.asOf(parameters.asOf) });
    return {
      fields: [
        isStaff && choice('Participant', 'participant', participant, members.map(member => [member.participant, `${member.name} (${member.participant})`])),
        field('As of', 'asOf', parameters.asOf, { type: 'datetime-local', step: 1 }),
      ],
      cards: [
        card('Statement', 'The account pays a positive amount. Choose an amount to see why it is what it is.',
          async () => statement(await all('statements', { day: day.date, account: participant, ...then() }), participant, { ...context, nameOf })),
        card('Day-ahead awards', 'What cleared, whether bought or sold.', async () => awards(await all('awards', { ...asked, ...then() }), day, nameOf)),
        card('Offers', 'Each resource’s latest.', async () => offers(await all('offers', { ...asked, ...then() }), clock), { wide: true }),
        card('Bids', parameters.asOf ? 'As they stand now. The audit trail has the earlier ones.' : 'Those that stand.', () => bids(asked, nameOf), { wide: true }),
      ],
    };
  },
};
