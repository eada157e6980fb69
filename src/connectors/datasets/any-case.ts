import { z } from 'zod';
import { findKey, isObject } from '../../json.js';

/** An object whose keys may be written in any case, as those of activities and linked services may. */
export function anyCase<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.infer<z.ZodObject<Shape>>> {
  return z.preprocess((written) => {
    if (!isObject(written)) return written;
    return Object.fromEntries(Object.keys(shape).map((name) => [name, written[findKey(written, name) ?? name]]));
  }, z.object(shape));
}
