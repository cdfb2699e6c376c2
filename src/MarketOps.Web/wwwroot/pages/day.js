// How far an operating day has come.

import { all } from '../api.js';
import { card, figures, h, table } from '../dom.js';
import { count, words } from '../format.js';

/** A step that recurs, as SCED's does, is one line. */
function milestones(steps) {
  const byStep = Map.groupBy(steps, row => (row.extension ? row : row.step));
  return [...byStep.values()].map(rows => ({ ...rows[0], times: rows.length, last: rows.at(-1).at }));
}

function timeline(steps, clock) {
  const what = ({ step, extension }) => (extension ? `${words(extension.window)} window extended to ${clock.stamp(extension.until)}: ${extension.reason}` : words(step));
  return table('Timeline', [
    ['At', row => clock.stamp(row.at), 'time'],
    ['Step', what],
    ['Times', row => count(row.times), 'number'],
    ['Last', row => (row.times > 1 ? clock.time(row.last) : ''), 'time'],
  ], milestones(steps), { empty: 'No step of this day has been taken.' });
}

function sagas(rows, clock) {
  const name = row => (row.saga === 'hour' ? `Hour from ${clock.time(row.id)}` : words(row.saga));
  return table('Sagas', [
    ['Saga', name, 'time'],
    ['State', row => h('span', { className: `state ${row.state}` }, words(row.state))],
    ['Next step', row => row.nextStep],
    ['Due', row => row.dueAt && clock.stamp(row.dueAt), 'time'],
  ], rows.toSorted((a, b) => (a.state === 'completed') - (b.state === 'completed')), { empty: 'The market does not run on this day.', atFirst: 40 });
}

async function troubles(day, clock) {
  const [fallbacks, late] = await Promise.all([all('fallbacks', { day }), all('late-steps', { day })]);
  return table('Fallbacks and late steps', [['At', row => clock.stamp(row.at), 'time'], ['What', row => row.what]], [
    ...fallbacks.map(row => ({ at: row.start, what: `${words(row.run)} fell back. ${row.reason} ${row.action}` })),
    ...late.map(row => ({ at: row.dueAt, what: `A step of ${row.saga} began late, at ${clock.stamp(row.startedAt)}.` })),
  ], { empty: 'No run fell back, and no step was late.' });
}

export default {
  title: 'Day',
  open({ day: { date: day, hours }, clock, isStaff }) {
    const steps = all('timeline', { day });
    const progress = async () => {
      const taken = Map.groupBy(await steps, row => row.step);
      const last = (...order) => order.findLast(([step]) => taken.has(step))?.[1] ?? 'Not yet';
      return figures([
        ['Day-ahead market', last(['dayAheadClosed', 'Closed'], ['dayAheadCleared', 'Cleared'], ['dayAheadPosted', 'Posted'])],
        ['Rebid window', last(['rebidOpened', 'Open'], ['rebidClosed', 'Closed'])],
        ['RAC', last(['racRun', 'Run'])],
        ['Hours through ASO', `${taken.get('asoRun')?.length ?? 0} of ${hours.length}`],
        ['Intervals dispatched', `${taken.get('scedRun')?.length ?? 0} of ${12 * hours.length}`],
        ['Settlement', last(['metersClosed', 'Meters closed'], ['settled', 'Settled'])],
      ]);
    };
    const windows = async () => table('Windows', [
      ['Window', row => words(row.window)],
      ['Opens', row => clock.stamp(row.opens), 'time'],
      ['Closes', row => clock.stamp(row.closes), 'time'],
      ['Now', row => (row.isOpen ? 'Open' : 'Shut')],
    ], await all('windows', { day }), { empty: 'The market does not run on this day.' });
    return {
      cards: [
        card('Progress', '', progress, { wide: true }),
        card('Timeline', 'The steps that have been taken.', async () => timeline(await steps, clock)),
        card('Windows', 'When submissions are taken.', windows),
        isStaff && card('Fallbacks and late steps', '', () => troubles(day, clock), { wide: true }),
        isStaff && card('Sagas', 'What takes the day’s steps, with those that have completed last.', async () => sagas(await all('sagas', { day }), clock), { wide: true }),
      ],
    };
  },
};
