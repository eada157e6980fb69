/** An identifier for DuckDB or Postgres. */
export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** A string for the places in DuckDB's SQL that take no bound value. A NUL would end the statement. */
export function quoteText(text: string): string {
  const parts = text.split('\0').map((part) => `'${part.replaceAll("'", "''")}'`);
  return parts.length === 1 ? parts.join('') : `(${parts.join(' || chr(0) || ')})`;
}

/** A regular expression that matches this text alone. */
export const quotePattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
