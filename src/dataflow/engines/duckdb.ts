import { quoteName, quoteText } from '../../connectors/quoting.js';
import type { Relation, Workbench } from '../../connectors/workbench.js';
import type { JsonObject } from '../../json.js';
import type { IntegrationRuntime } from '../../platform/config/data-flows.js';
import type { Settings } from '../../platform/settings.js';
import { readDelta, writeDelta } from '../delta/deltalake.js';
import { prepareDuckDb } from '../expressions/index.js';
import type { Scan } from '../plan/environment.js';
import type { Rows } from '../plan/stream.js';
import { fromDuckDbType, sqlType } from '../types.js';
import { writeFiles } from './duckdb-files.js';
import { fetchRows, mending, type Mend } from './duckdb-read.js';
import type { DeltaTable, DeltaWrite, Engine, FileRead, FileWrite } from './engine.js';

/** DuckDB takes a while to open, so it does that while the first source looks for its files. */
export function prepareBench(bench: Workbench, { memoryLimit, threads }: IntegrationRuntime): void {
  bench.prepare(async (connection) => {
    await prepareDuckDb(connection);
    if (memoryLimit) await connection.run(`SET memory_limit = ${quoteText(memoryLimit)}`);
    if (threads) await connection.run(`SET threads = ${threads}`);
  });
}

/** Runs a flow in the workbench's own DuckDB. */
export class DuckDbEngine implements Engine {
  readonly dialect = 'duckdb';
  private readonly menders: Mend[] = [];

  constructor(
    private readonly bench: Workbench,
    private readonly settings: Settings,
  ) {}

  rows(sql: string): Promise<JsonObject[]> {
    return mending(this.menders, () => this.bench.rows(sql));
  }

  async view(name: string, sql: string): Promise<void> {
    await this.bench.run(`CREATE TEMP VIEW ${name} AS ${sql}`);
  }

  async store(name: string, sql: string): Promise<number> {
    const [row] = await this.rows(`CREATE TEMP TABLE ${name} AS ${sql}`);
    return Number(row?.Count);
  }

  async drop(name: string): Promise<void> {
    await this.bench.run(`DROP TABLE ${name}`);
  }

  fromBench({ select, columns }: Relation): Promise<Scan> {
    const fields = columns.map(({ name, type: spelling }) => {
      const type = fromDuckDbType(spelling);
      const [sql, wanted] = [`scanned.${quoteName(name)}`, sqlType(type, 'duckdb')];
      const text = spelling === 'JSON' ? `(${sql} ->> '$')` : `CAST(${sql} AS ${wanted})`;
      return { name, type, sql: spelling === wanted ? sql : text };
    });
    return Promise.resolve({ from: `(${select}) scanned`, fields });
  }

  toBench({ select, fields }: Rows): Promise<Relation> {
    return Promise.resolve({
      select,
      columns: fields.map(({ name, type }) => ({ name, type: sqlType(type, 'duckdb') })),
    });
  }

  async readFiles(read: FileRead): Promise<Scan> {
    const { mend, ...rows } = await fetchRows(read, this.bench);
    if (mend) this.menders.push(mend);
    return this.fromBench(rows);
  }

  async writeFiles(write: FileWrite): Promise<void> {
    await writeFiles(await this.toBench(write.rows), write, this.bench);
  }

  async readDelta(table: DeltaTable, version?: number): Promise<Scan> {
    return this.fromBench(await readDelta(table, version, this.bench, this.settings));
  }

  writeDelta(table: DeltaTable, write: DeltaWrite): Promise<void> {
    return writeDelta(table, write, this.bench, this.settings);
  }
}
