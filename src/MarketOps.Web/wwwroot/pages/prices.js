// Prices by node and hour, and the constraints that set them apart.

import { all, feed } from '../api.js';
import { heatMap, lines } from '../charts.js';
import { card, choice, field, h, note, table } from '../dom.js';
import { count, dollars, mw, sum } from '../format.js';

const MOST_NODES = 60;
const MOST_LIMITS = 5;
const MARKETS = { dayAhead: { name: 'Day-ahead', feed: 'da_hrl_lmps', suffix: 'da' }, realTime: { name: 'Real-time', feed: 'rt_hrl_lmps', suffix: 'rt' } };
const PARTS = { total_lmp: 'LMP', congestion_price: 'Congestion', marginal_loss_price: 'Losses' };

const pick = (choices, given) => (Object.hasOwn(choices, given) ? given : Object.keys(choices)[0]);

/** The current prices of some nodes, as `{node, start, value}`. */
async function pricesOf(name, column, nodes, day) {
  const utc = instant => new Date(instant).toISOString().slice(0, 16);
  const rows = await feed(name, {
    datetime_beginning_utc: `${utc(day.start)} to ${utc(day.end - 1)}`,
    pnode_id: nodes.map(node => node.pnodeId).join(';'),
    row_is_current: true,
    fields: `datetime_beginning_utc,pnode_id,${column}`,
  });
  return rows.map(row => ({ node: row.pnode_id, start: Date.parse(`${row.datetime_beginning_utc}Z`), value: row[column] }));
}

async function oneNode(node, part, day) {
  const series = async (name, from, suffix, minutes) =>
    ({ name, minutes, points: (await pricesOf(from, `${part}_${suffix}`, [node], day)).map(row => [row.start, row.value]) });
  const both = await Promise.all([series('Day-ahead', 'da_hrl_lmps', 'da', 60), series('Real-time', 'rt_fivemin_hrl_lmps', 'rt', 5)]);
  return lines(`${PARTS[part]} at ${node.name}`, day, '$/MWh', both, 'No price of this day has been posted.');
}

async function everyNode(nodes, market, part, day) {
  const byNode = Map.groupBy(await pricesOf(market.feed, `${part}_${market.suffix}`, nodes, day), row => row.node);
  if (!byNode.size) return note('No price of this day has been posted.');
  const rows = nodes.map(node => ({ name: node.name, values: day.hours.map(hour => byNode.get(node.pnodeId)?.find(row => row.start === hour)?.value ?? null) }));
  return heatMap(`${market.name} ${PARTS[part]} by node and hour`, day, '$/MWh', rows, { diverging: part !== 'total_lmp' });
}

async function constraints(market, day) {
  const byLimit = Map.groupBy(await all('constraints', { day: day.date, market }), row => JSON.stringify([row.facility, row.contingency]));
  const limits = [...byLimit.values()].sort((a, b) => sum(b, row => row.shadowPrice) - sum(a, row => row.shadowPrice));
  const minutes = market === 'dayAhead' ? 60 : 5;
  const starts = Array.from({ length: day.hours.length * 60 / minutes }, (_, period) => day.start + period * minutes * 60_000);
  const dearest = limits.slice(0, MOST_LIMITS).map(rows => {
    const byStart = new Map(rows.map(row => [Date.parse(row.start), row.shadowPrice]));
    return { name: rows[0].facility + (rows[0].contingency ? ` for ${rows[0].contingency}` : ''), minutes, points: starts.map(start => [start, byStart.get(start) ?? 0]) };
  });
  const summary = table('Binding constraints', [
    ['Facility', ([row]) => row.facility],
    ['After', ([row]) => row.contingency ?? 'No contingency'],
    ['First', ([row]) => day.time(row.start), 'time'],
    [market === 'dayAhead' ? 'Hours' : 'Intervals', rows => count(rows.length), 'number'],
    ['Limit, MW', ([row]) => mw(row.limitMw), 'number'],
    ['Mean, $/MWh', rows => dollars(sum(rows, row => row.shadowPrice) / rows.length), 'number'],
    ['Highest', rows => dollars(Math.max(...rows.map(row => row.shadowPrice))), 'number'],
  ], limits, { empty: 'No limit bound.', atFirst: 8 });
  return [summary, limits.length > 0 && await lines('Shadow prices', day, '$/MWh', dearest)];
}

export default {
  title: 'Prices',
  async open({ parameters, day }) {
    const [market, part] = [pick(MARKETS, parameters.market), pick(PARTS, parameters.part)];
    const every = await all('pnodes');
    const nodes = ['hub', 'zone', 'interface', 'aggregate', 'bus'].flatMap(type => every.filter(node => node.type === type));
    if (!nodes.length) return { cards: card('Prices', '', () => note('The market has no network yet.')) };

    // Names need not be unique, and one that is not is chosen by its id.
    const byName = Map.groupBy(nodes, node => node.name);
    const asked = parameters.node?.trim().toLowerCase();
    const node = asked ? nodes.find(each => String(each.pnodeId) === asked) ?? nodes.find(each => each.name.toLowerCase() === asked) : nodes[0];

    // A large network shows its hubs and zones, and the node that was asked for.
    const mapped = nodes.length <= MOST_NODES ? nodes : [...new Set([node, ...nodes.filter(each => each.type !== 'bus')])].filter(Boolean).slice(0, MOST_NODES);
    const among = mapped.length < nodes.length ? ` ${count(mapped.length)} of ${count(nodes.length)} nodes are shown: name any other above.` : '';
    return {
      fields: [
        field('Node, by name or id', 'node', parameters.node ?? node.name, { list: 'nodes' }),
        h('datalist', { id: 'nodes' }, nodes.map(each => h('option', { value: byName.get(each.name).length > 1 ? each.pnodeId : each.name }, `${each.name}, ${each.type} ${each.pnodeId}`))),
        choice('Market', 'market', market, Object.entries(MARKETS).map(([value, { name }]) => [value, name])),
        choice('Component', 'part', part, Object.entries(PARTS)),
      ],
      cards: [
        card(`${PARTS[part]} at ${node?.name ?? parameters.node}`, 'Day-ahead by the hour, and real time by five minutes.',
          () => (node ? oneNode(node, part, day) : note('There is no such node.')), { wide: true }),
        card(`${PARTS[part]} by node and hour`, `${MARKETS[market].name}.${among}`, () => everyNode(mapped, MARKETS[market], part, day)),
        card('Binding constraints', `${MARKETS[market].name}, with their shadow prices, the dearest first.`, () => constraints(market, day)),
      ],
    };
  },
};
