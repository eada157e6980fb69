import { createContext, runInContext, type Context } from 'node:vm';

let context: Context | undefined;

/** Throws what `overdue` makes if `work` takes too long. Only a script's timeout can interrupt synchronous code. */
export function runWithin<T>(milliseconds: number, work: () => T, overdue: () => Error): T {
  context ??= createContext();
  context.work = work;
  try {
    return runInContext('work()', context, { timeout: milliseconds }) as T;
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? overdue() : error;
  } finally {
    context.work = undefined;
  }
}
