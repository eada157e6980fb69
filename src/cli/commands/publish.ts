import type { Command } from 'commander';
import type { Published } from '../../workspace/workspace.service.js';
import { workspaceArgument } from '../options.js';
import { printJson, printTable } from '../output.js';
import { Client, remoteCommand, type RemoteFlags } from '../remote/client.js';

export function register(program: Command): void {
  remoteCommand(program, 'publish', 'publish a workspace to a running service, all or nothing; deletes nothing')
    .addArgument(workspaceArgument())
    .option('--dry-run', 'only show what would change')
    .action(publish);
}

async function publish(workspace: string, flags: RemoteFlags & { dryRun?: boolean }): Promise<void> {
  const { readArtifacts } = await import('../../workspace/folder.js');
  const artifacts = (await readArtifacts(workspace)).map(({ kind, name, properties, extras }) => ({
    kind,
    name,
    resource: { ...extras, properties },
  }));
  const answer = await Client.from(flags).call<{ value: Published[] }>('POST', '/publish', {
    artifacts,
    dryRun: flags.dryRun,
  });
  if (flags.json) return printJson(answer);

  const changed = answer.value.filter(({ change }) => change !== 'unchanged');
  if (changed.length > 0)
    printTable(
      ['CHANGE', 'KIND', 'NAME'],
      changed.map(({ change, kind, name }) => [change, kind, name]),
    );
  console.log(
    `${changed.length} ${flags.dryRun ? 'would change' : 'changed'}, ${answer.value.length - changed.length} unchanged`,
  );
}
