import { z } from 'zod';
import { assign, numberColumn } from '../plan/assignments.js';
import { anyValue } from '../plan/options.js';
import { keysSql } from '../plan/stream.js';
import type { Transformation } from './transformation.js';

const long = z.union([z.int(), z.bigint()], { error: 'expected a whole number' });

export const surrogateKey: Transformation = {
  inputs: [1, 1],
  options: anyValue('startAt', 'stepValue'),
  clauses: ['output'],
  plan(step, input) {
    const [start, stride] = ['startAt', 'stepValue'].map((name) => String(step.options.get(name, long) ?? 1));
    const order = keysSql(input.order) || (step.dialect === 'spark' ? 'monotonically_increasing_id()' : '');
    const index = `CAST(row_number() OVER (${order && `ORDER BY ${order}`}) - 1 AS BIGINT)`;
    const columns = assign(step, input.columns, [numberColumn(step, `(${start}) + (${stride}) * ${index}`)]);
    return { ...input, columns, shuffled: false, node: step.extend(input.node, 'stored') };
  },
};
