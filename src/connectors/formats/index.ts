import fs from 'node:fs/promises';
import { Unsupported } from '../../platform/failure.js';
import type { Relation, Workbench } from '../workbench.js';
import { compress, decompress, type Unpacked } from './compression.js';
import { readDelimited } from './delimited/read.js';
import { writeDelimited } from './delimited/write.js';
import { encodeFile } from './encoding.js';
import { readExcel } from './excel/read.js';
import type { Compression, FileRows, InputFile, ReadOptions, TableFormat } from './format.js';
import { readJson } from './json/read.js';
import { writeJson } from './json/write.js';
import { readParquet, writeParquet } from './parquet.js';
import { NO_ROWS } from './scan.js';

export { datasetFormat } from './dataset-format.js';

/**
 * The files' rows. Text and sheets give VARCHAR columns; with no files, or only empty ones, there are no columns.
 * Large files are read when the relation is, so query it through `bench.run` or `bench.rows`, which explain faults.
 */
export async function readFiles(
  files: InputFile[],
  format: TableFormat,
  options: ReadOptions,
  bench: Workbench,
): Promise<FileRows> {
  if (files.length === 0) return NO_ROWS;
  if (format.type === 'Parquet') return readParquet(files, options, bench);
  const unpacked = await unpack(files, format.compression, bench);
  if (format.type === 'Json') return readJson(unpacked, format, options, bench);
  if (format.type === 'Excel') return readExcel(unpacked, format, options, bench);
  return readDelimited(unpacked, format, options, bench);
}

/** The files of data that these files hold. */
export async function unpack(
  files: InputFile[],
  compression: Compression | undefined,
  bench: Workbench,
): Promise<Unpacked[]> {
  const unpacked = [];
  for (const file of files) unpacked.push(...(await decompress(file, compression, bench)));
  // The Finder adds a shadow of every file to the archives that it makes.
  return unpacked.filter(({ entry = '' }) => !/^__MACOSX\/|(^|\/)\.DS_Store$/.test(entry));
}

/** Writes the rows as one file on the workbench. `entry` is its name inside a zip archive. */
export async function writeFile(
  rows: Relation,
  format: TableFormat,
  bench: Workbench,
  entry = 'data',
): Promise<{ local: string; rows: number }> {
  if (format.type === 'Excel') throw new Unsupported('UnsupportedFormat', 'Writing Excel files');
  const local = await bench.freshPath();
  if (format.type === 'Parquet') return { local, rows: await writeParquet(rows, format, local, bench) };

  let count = 0;
  if (rows.columns.length === 0)
    await fs.writeFile(local, format.type === 'Json' && format.layout === 'array' ? '[]' : '');
  else if (format.type === 'Json') count = await writeJson(rows, format, local, bench);
  else count = await writeDelimited(rows, format, local, bench);
  const encoded = await encodeFile(local, format.encoding, bench);
  return { local: await compress(encoded, format.compression, entry, bench), rows: count };
}
