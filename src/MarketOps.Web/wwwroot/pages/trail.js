// The events of a day, as far as they had come at a time.

import { page } from '../api.js';
import { card, choice, dialog, field, link, table } from '../dom.js';
import { eventContent } from './explain.js';

const EVENTS_AT_ONCE = 100;

async function events({ parameters: { participant, resource, type, only, asOf }, day, clock }) {
  // The trail's `to` is the first instant that it leaves out.
  const next = after => page('audit-trail', { day: day.date, participant, resource, type, only, to: clock.asOf(asOf, 1), limit: EVENTS_AT_ONCE, after });
  const open = row => link(String(row.sequence), () => dialog(`Event ${row.sequence}: ${row.type}`, () => eventContent(row.sequence)), `Show event ${row.sequence}`);
  return table('Events', [
    ['Event', open, 'number'],
    ['Stored', row => clock.stamp(row.at), 'time'],
    ['Type', row => row.type],
    ['By', row => row.actor],
    ['Cause', row => row.command ?? row.cause],
    ['Stream', row => row.stream],
    ['Reason', row => row.reason],
  ], await next(), { next, empty: 'No event matches.' });
}

export default {
  title: 'Audit trail',
  open(context) {
    const { parameters, isStaff } = context;
    const whose = isStaff ? 'The events about this day' : 'Your commands about this day, their answers and their events';
    return {
      fields: [
        isStaff && field('Participant', 'participant', parameters.participant),
        field('Resource', 'resource', parameters.resource),
        field('Type', 'type', parameters.type, { placeholder: 'offer_submitted_v1' }),
        choice('Only', 'only', parameters.only, [['', 'Everything'], ['refusals', 'Refusals'], ...(isStaff ? [['overrides', 'Overrides']] : [])]),
        field('As of', 'asOf', parameters.asOf, { type: 'datetime-local', step: 1 }),
      ],
      cards: card('Events', `${whose}, in the order stored${parameters.asOf ? ', up to the as-of time on the market’s clock' : ''}.`, () => events(context), { wide: true }),
    };
  },
};
