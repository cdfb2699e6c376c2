// Numbers and names as people read them.

const grouped = (least, most) => new Intl.NumberFormat('en-US', { minimumFractionDigits: least, maximumFractionDigits: most, signDisplay: 'negative' });
const orBlank = format => value => (value === null || value === undefined ? '' : format.format(value));

export const dollars = orBlank(new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD', signDisplay: 'negative' }));
export const mw = orBlank(grouped(1, 1));
export const count = orBlank(grouped(0, 0));
export const exact = orBlank(grouped(0, 10));

export const sum = (rows, part) => rows.reduce((total, row) => total + part(row), 0);

/** Added in whole cents, which floating point holds exactly. */
export const sumOfDollars = (rows, part) => sum(rows, row => Math.round(100 * part(row))) / 100;

const TRADE = { rac: 'RAC', aso: 'ASO', sced: 'SCED', it: 'IT', ftr: 'FTR', da: 'Day-ahead', rt: 'Real-time' };

/** "Day-ahead closed" for dayAheadClosed or day-ahead-closed. */
export function words(name) {
  const text = name.split(/(?=[A-Z])|[-_]/).map(word => word.toLowerCase()).map(word => TRADE[word] ?? word).join(' ').replace('day ahead', 'day-ahead').replace('real time', 'real-time');
  return text[0].toUpperCase() + text.slice(1);
}
