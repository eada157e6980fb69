import { z } from 'zod';
import { timesOfDay, type Day } from './timetable.js';

const SHORTHANDS = new Map([
  ['@hourly', '0 * * * *'],
  ['@daily', '0 0 * * *'],
  ['@weekly', '0 0 * * 0'],
  ['@monthly', '0 0 1 * *'],
  ['@yearly', '0 0 1 1 *'],
]);

interface Field {
  label: string;
  min: number;
  max: number;
  names?: string[];
}

const FIELDS: Field[] = [
  { label: 'minute', min: 0, max: 59 },
  { label: 'hour', min: 0, max: 23 },
  { label: 'day of the month', min: 1, max: 31 },
  { label: 'month', min: 1, max: 12, names: 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ') },
  { label: 'day of the week', min: 0, max: 7, names: 'sun mon tue wed thu fri sat'.split(' ') },
];

/** The values of `*`, `n`, `n-m` or any of them with `/step`; none when the term is malformed. */
function valuesOf(term: string, { min, max, names = [] }: Field): number[] {
  const [whole, first, last, step] = /^(?:\*|(\w+)(?:-(\w+))?)(?:\/(\d+))?$/.exec(term) ?? [];
  const read = (word: string): number => {
    if (names.includes(word)) return min + names.indexOf(word);
    return /^\d+$/.test(word) ? Number(word) : NaN;
  };
  const from = first === undefined ? min : read(first);
  const isOpenEnded = first === undefined || step !== undefined;
  const unwrittenEnd = isOpenEnded ? max : from;
  const to = last === undefined ? unwrittenEnd : read(last);
  const stride = Number(step ?? 1);
  if (whole === undefined || !(min <= from && from <= to && to <= max && stride > 0)) return [];
  return Array.from({ length: Math.floor((to - from) / stride) + 1 }, (_, index) => from + index * stride);
}

/** The five fields of crontab, as the days and times of a calendar. */
export const cron = z.string().transform((written, context) => {
  const text = written.trim().toLowerCase();
  const words = (SHORTHANDS.get(text) ?? text).split(/\s+/);
  if (words.length !== FIELDS.length) {
    context.addIssue(`expected five fields (${FIELDS.map(({ label }) => label).join(', ')}), not ${words.length}`);
    return z.NEVER;
  }
  const [minutes = [], hours = [], monthDays = [], months = [], weekDays = []] = FIELDS.map((field, index) => {
    const values = (words[index] ?? '').split(',').flatMap((term) => {
      const found = valuesOf(term, field);
      if (found.length === 0) context.addIssue(`'${term}' is not a ${field.label} (${field.min} to ${field.max})`);
      return found;
    });
    return [...new Set(values)];
  });
  // As in crontab: when both day fields are restricted, either one is enough.
  const eitherDay = !words[2]?.startsWith('*') && !words[4]?.startsWith('*');
  const includes = (day: Day): boolean => {
    const byMonth = monthDays.includes(day.dayOfMonth);
    const byWeek = weekDays.some((weekDay) => weekDay % 7 === day.weekDay);
    return months.includes((day.month % 12) + 1) && (eitherDay ? byMonth || byWeek : byMonth && byWeek);
  };
  return { includes, times: timesOfDay(hours, minutes) };
});
