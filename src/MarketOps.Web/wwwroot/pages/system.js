// Load, dispatch, reserves and area control.

import { all } from '../api.js';
import { lines } from '../charts.js';
import { card, choice } from '../dom.js';
import { sum, words } from '../format.js';

const series = (name, minutes, rows, value, style = {}) => ({ name, minutes, points: rows.map(row => [row.start, value(row)]), ...style });

async function load(day) {
  const ask = market => all('system-totals', { day: day.date, market });
  const [dayAhead, realTime, forecasts] = await Promise.all([ask('dayAhead'), ask('realTime'), all('load-forecasts', { day: day.date })]);
  const forecast = [...Map.groupBy(forecasts, row => row.hourBeginning)].map(([start, zones]) => ({ start, mw: sum(zones, zone => zone.mw) })).sort((a, b) => day.place(a.start) - day.place(b.start));
  return lines('Load', day, 'MW', [
    series('Day-ahead', 60, dayAhead, row => row.loadMw), series('Real-time', 5, realTime, row => row.loadMw), series('Forecast', 60, forecast, row => row.mw, { dash: 'dot' }),
  ]);
}

async function byFuel(day) {
  const fuels = [...Map.groupBy(await all('dispatch-by-fuel', { day: day.date }), row => row.fuel)].filter(([, rows]) => rows.some(row => row.mw));

  // The steadiest fuel lies at the bottom, and what storage takes goes below the axis.
  const swing = ([, rows]) => 1 - Math.min(...rows.map(row => row.mw)) / Math.max(1, ...rows.map(row => row.mw));
  const nameOf = fuel => (/^[a-z]+([A-Z][a-z]+)*$/.test(fuel) ? words(fuel) : fuel);
  const stacked = fuels.sort((a, b) => swing(a) - swing(b)).flatMap(([fuel, rows]) => [
    series(nameOf(fuel), 5, rows, row => Math.max(0, row.mw), { stack: 'output' }),
    series(nameOf(fuel), 5, rows.some(row => row.mw < 0) ? rows : [], row => Math.min(0, row.mw), { stack: 'taken' }),
  ]);
  return lines('Dispatch by fuel', day, 'MW', stacked);
}

const reserves = (rows, day) => lines('Reserves', day, 'MW', [
  series('Tier 1', 5, rows, row => row.totals.tier1Mw, { stack: 'held' }),
  series('Tier 2', 5, rows, row => row.totals.tier2Mw, { stack: 'held' }),
  series('Non-synchronized', 5, rows, row => row.totals.nonSynchronizedMw, { stack: 'held' }),
  series('Synchronized required', 5, rows, row => row.totals.synchronizedRequiredMw, { ink: true }),
  series('Primary required', 5, rows, row => row.totals.primaryRequiredMw, { ink: true, dash: 'dot' }),
]);

const servicePrices = (rows, regulation, day) => lines('Ancillary prices', day, '$/MWh', [
  series('Synchronized', 5, rows, row => row.synchronizedPrice),
  series('Non-synchronized', 5, rows, row => row.nonSynchronizedPrice),
  series('Regulation', 5, regulation, row => row.clearingPrice),
]);

export default {
  title: 'System',
  async open({ parameters, day, isStaff }) {
    const priced = await all('reserve-prices', { day: day.date });
    const zones = [...new Set(['RTO', ...priced.map(row => row.reserveZone)])];
    const zone = zones.includes(parameters.zone) ? parameters.zone : zones[0];
    const held = priced.filter(row => row.reserveZone === zone);
    const ace = async () => lines('ACE', day, 'MW', [series('ACE', 1, await all('control-minutes', { day: day.date }), row => row.aceMw ?? null)]);
    return {
      fields: choice('Reserve zone', 'zone', zone, zones.map(each => [each, each])),
      cards: [
        card('Load', 'As cleared, dispatched and forecast.', () => load(day)),
        card('Dispatch by fuel', isStaff ? 'The sum of the base points.' : 'The sum of your own resources’ base points.', () => byFuel(day)),
        card('Reserves', `What ${zone} holds, against its requirements.`, () => reserves(held, day)),
        card('Ancillary prices', `Reserves in ${zone}, and regulation.`, async () => servicePrices(held, await all('regulation-prices', { day: day.date }), day)),
        card('Area control error', 'The mean of each minute. It is negative when the area is short.', ace, { wide: true }),
      ],
    };
  },
};
