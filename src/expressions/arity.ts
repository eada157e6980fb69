/** Such as "1 argument", "at least 2 arguments" or "1 to 3 arguments". */
export function describeArity(fewest: number, most: number): string {
  const counted = (count: number) => `${count} argument${count === 1 ? '' : 's'}`;
  if (most === Infinity) return `at least ${counted(fewest)}`;
  return fewest === most ? counted(most) : `${fewest} to ${most} arguments`;
}
