import { z } from 'zod';

const DATE_FIRST = /^\d{4}-\d\d-\d\d/;
const ENDS_WITHOUT_ZONE = /^[\d-]+[T ][\d:.]+$/i;

/** An ISO 8601 time in epoch milliseconds, if it is one. Without a zone it is UTC, as everywhere in Azure's API. */
export function readInstant(text: string): number | undefined {
  const written = text.trim();
  const time = Date.parse(ENDS_WITHOUT_ZONE.test(written) ? `${written}Z` : written);
  return DATE_FIRST.test(written) && !Number.isNaN(time) ? time : undefined;
}

/** The same as a field of a schema. */
export const instant = z.string().transform((text, context) => {
  const time = readInstant(text);
  if (time !== undefined) return new Date(time);
  context.addIssue(`expected an ISO 8601 time such as 2024-01-31T06:00:00Z, not '${text}'`);
  return z.NEVER;
});
