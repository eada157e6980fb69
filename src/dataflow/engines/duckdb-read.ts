import { atOnce } from '../../connectors/files/at-once.js';
import type { InputFile, TableFormat } from '../../connectors/formats/format.js';
import { readFiles } from '../../connectors/formats/index.js';
import type { Relation, Workbench } from '../../connectors/workbench.js';
import type { Projection } from '../plan/environment.js';
import { readDeclaredJson, textColumns } from './declared-json.js';
import { FILE_COLUMN, type FileRead } from './engine.js';
import { isRagged, readRagged } from './ragged-text.js';

const FILES_AT_ONCE = 8;

const unnamed = (index: number): string => `Column_${index + 1}`;

/** Repairs the rows' view after a query has failed on them; false where the error is none that it can mend. */
export type Mend = (error: unknown) => Promise<boolean>;

/** The files' rows as a view. A large text file shows a ragged row only when it is read, hence `mend`. */
export async function fetchRows(read: FileRead, bench: Workbench): Promise<Relation & { mend?: Mend }> {
  const { store, files, format, projection, warn } = read;
  const fileColumn = read.withFileColumn ? FILE_COLUMN : undefined;
  const inputs: InputFile[] = [];
  await atOnce([...files.entries()], FILES_AT_ONCE, async ([index, { path }]) => {
    inputs[index] = { local: await store.fetch(path, bench), url: store.url(path) };
  });
  const reading = readOnBench(inputs, format, projection, bench, fileColumn);
  if (format.type !== 'DelimitedText') return reading;

  const leniently = (): Promise<Relation> => readRagged(inputs, format, { unnamed, fileColumn }, warn, bench);
  const { select, columns } = await reading.catch((error: unknown) => {
    if (!isRagged(error, inputs)) throw error;
    return leniently();
  });
  const view = bench.freshName('text');
  await bench.run(`CREATE TEMP VIEW ${view} AS ${select}`);
  let mended = false;
  const mend: Mend = async (error) => {
    if (mended || !isRagged(error, inputs)) return false;
    await bench.run(`CREATE OR REPLACE TEMP VIEW ${view} AS ${(await leniently()).select}`);
    return (mended = true);
  };
  return { select: `SELECT * FROM ${view}`, columns, mend };
}

/** Runs a query again for as long as one of the `menders` can repair what it failed on. */
export async function mending<T>(menders: Mend[], query: () => Promise<T>): Promise<T> {
  try {
    return await query();
  } catch (error) {
    for (const mend of menders) if (await mend(error)) return mending(menders, query);
    throw error;
  }
}

export async function readOnBench(
  inputs: InputFile[],
  format: TableFormat,
  { fields, only }: Projection,
  bench: Workbench,
  fileColumn?: string,
): Promise<Relation> {
  if (format.type === 'Json' && only && !format.compression) {
    const declared = await readDeclaredJson(inputs, format, fields, bench, fileColumn);
    if (declared) return declared;
  }
  return readFiles(inputs, format, { projection: { columns: textColumns(fields), only }, unnamed, fileColumn }, bench);
}
