import type { Command } from 'commander';
import { textOrJson } from '../../json.js';
import {
  configOption,
  jsonOption,
  localOption,
  pairsOption,
  settingsFrom,
  wholeNumber,
  workspaceArgument,
  type SettingsFlags,
} from '../options.js';
import { printable, printJson, printTable } from '../output.js';
import { stopSignal } from '../stop-signal.js';

interface Flags extends SettingsFlags {
  param?: Record<string, string>;
  limit: number;
  sql?: boolean;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('preview')
    .description("show the rows and columns of a data flow's step, writing nothing")
    .addArgument(workspaceArgument())
    .argument('<data-flow>')
    .argument('<step>', "a step's name, or Split@output")
    .addOption(pairsOption('--param', 'a parameter of the data flow, as expression text: a string stands in quotes'))
    .option('--limit <rows>', 'how many rows to show', wholeNumber(0, 100_000), 20)
    .option('--sql', 'show the SQL too')
    .addOption(localOption())
    .addOption(configOption())
    .addOption(jsonOption())
    .action(showStep);
}

async function showStep(workspace: string, flow: string, step: string, flags: Flags): Promise<void> {
  const { ActivityRunner } = await import('../../activities/activity-runner.js');
  const { preview } = await import('../../server/preview/preview.js');
  const { ArtifactsInMemory } = await import('../../workspace/artifact.js');
  const { readArtifacts } = await import('../../workspace/folder.js');
  const artifacts = new ArtifactsInMemory(await readArtifacts(workspace));
  const runner = new ActivityRunner(await settingsFrom(flags, workspace));
  const request = { flow, step, parameters: flags.param, limit: flags.limit };
  const result = await preview(request, runner, artifacts, stopSignal()).finally(() => runner.close());
  if (flags.json) return printJson(result);

  const { columns, rows, sql } = result;
  const cells = rows.map((row) => columns.map(({ name }) => row[name] ?? null).map(textOrJson));
  printTable(
    columns.map(({ name, type }) => `${name} (${type})`),
    cells,
  );
  if (flags.sql) console.log(`\n${printable(sql)}`);
}
