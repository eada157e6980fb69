import { z } from 'zod';

export const time = z.iso.datetime();

/** Azure's envelope around a list. */
export const listOf = (item: z.ZodType): z.ZodType => z.object({ value: z.array(item) });
