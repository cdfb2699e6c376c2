// Times in the market's zone, whatever the browser's own.

export const HOUR = 3_600_000;

export class MarketClock {
  #parts;

  constructor(timeZone) {
    const two = '2-digit';
    this.#parts = new Intl.DateTimeFormat('en-US', { timeZone, hourCycle: 'h23', year: 'numeric', month: two, day: two, hour: two, minute: two, second: two, timeZoneName: 'short' });
  }

  #read(instant) {
    const part = Object.fromEntries(this.#parts.formatToParts(new Date(instant)).map(({ type, value }) => [type, value]));
    return { date: `${part.year.padStart(4, '0')}-${part.month}-${part.day}`, time: `${part.hour}:${part.minute}`, second: part.second, zone: part.timeZoneName };
  }

  date = instant => this.#read(instant).date;

  /** With the zone, which tells apart the hour that comes twice. */
  time(instant) {
    const { time, zone } = this.#read(instant);
    return `${time} ${zone}`;
  }

  stamp(instant) {
    const { date, time, second, zone } = this.#read(instant);
    return `${date} ${time}:${second} ${zone}`;
  }

  /** The milliseconds of a wall-clock time such as 2026-07-15T10:30. Of one that comes twice, the first. NaN if it is no time. */
  instant(wall) {
    const asUtc = Date.parse(`${wall}Z`);
    if (Number.isNaN(asUtc)) return NaN;
    const [early, late] = [asUtc - 24 * HOUR, asUtc + 24 * HOUR].map(near => asUtc - this.#offset(near));
    return early + this.#offset(early) === asUtc || late + this.#offset(late) !== asUtc ? early : late;
  }

  #offset(instant) {
    const { date, time, second } = this.#read(instant);
    return Date.parse(`${date}T${time}:${second}Z`) - instant;
  }

  /** An operating day, of 23, 24 or 25 hours. Charts place a time by its hours since the day began. */
  day(date) {
    const start = this.instant(`${date}T00:00`);
    const end = this.instant(`${addDays(date, 1)}T00:00`);
    const hours = Array.from({ length: Math.round((end - start) / HOUR) }, (_, hour) => start + hour * HOUR);
    return { date, start, end, hours, place: instant => (new Date(instant) - start) / HOUR, time: instant => this.time(instant) };
  }

  /** The last millisecond of the second that an as-of field names, in ISO 8601. */
  asOf(wall, extraMs = 0) {
    if (!wall) return undefined;
    if (Number.isNaN(this.instant(wall))) throw new Error('The as-of time must be such as 2026-07-14T10:30.');
    return new Date(this.instant(wall) + 999 + extraMs).toISOString();
  }
}

export const addDays = (date, days) => new Date(Date.parse(date) + days * 24 * HOUR).toISOString().slice(0, 10);
