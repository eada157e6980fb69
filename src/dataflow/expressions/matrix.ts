import { CACHE_FUNCTIONS } from './cache.js';
import { ENTRIES } from './functions/index.js';
import { runsOn } from './signature.js';

interface FunctionSupport {
  name: string;
  family: string;
  signature: string;
  duckdb: boolean;
  spark: boolean;
}

/** Every function of the language, for the support matrix. */
export const listFunctions = (): FunctionSupport[] => [
  ...ENTRIES.map((entry) => {
    const { name, family, signature } = entry;
    return { name, family, signature, duckdb: runsOn(entry, 'duckdb'), spark: runsOn(entry, 'spark') };
  }),
  ...Object.entries(CACHE_FUNCTIONS).map(([name, { signature }]) => {
    return { name, family: 'cached lookup', signature, duckdb: true, spark: true };
  }),
];
