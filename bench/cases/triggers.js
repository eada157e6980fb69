import { setTimeout as sleep } from 'node:timers/promises';
import { duration, median, memoryOf, percentile, report, startService, until } from '../harness.js';

const SPREAD = 10_000;
const AT_ONE_INSTANT = 1000;
const PERIOD_MINUTES = 15;
const WATCH_MS = 30_000;
const TEN_YEARS_MS = 3653 * 86_400_000;

const iso = (time) => new Date(time).toISOString();

const PIPELINE = {
  activities: [{ name: 'Pass', type: 'Wait', typeProperties: { waitTimeInSeconds: 0 } }],
  parameters: { due: { type: 'String' } },
};

const target = (referenceName) => ({
  pipelineReference: { referenceName },
  parameters: { due: '@trigger().scheduledTime' },
});

/** Starts a schedule for each start time, all on the pipeline `name`. */
async function startSchedules(service, name, startTimes) {
  const triggers = startTimes.map((time, index) => {
    const recurrence = { frequency: 'Minute', interval: PERIOD_MINUTES, startTime: iso(time) };
    const properties = { type: 'ScheduleTrigger', typeProperties: { recurrence }, pipelines: [target(name)] };
    return ['trigger', `${name}-${index}`, properties];
  });
  await service.publish([['pipeline', name, PIPELINE], ...triggers]);
  for (const [, trigger] of triggers) await service.client.call('POST', `/triggers/${trigger}/start`);
}

async function endedRuns({ client }, name) {
  const filters = [{ operand: 'PipelineName', operator: 'Equals', values: [name] }];
  return (await client.query('/queryPipelineRuns', { filters })).filter(({ runEnd }) => runEnd);
}

function reportLateness(label, runs) {
  const late = runs.map((run) => Date.parse(run.runStart) - Date.parse(run.parameters.due));
  report(label, `${runs.length} runs: median ${duration(median(late))}, at most ${duration(percentile(late, 1))}`);
}

async function schedules() {
  console.log('How late the runs of schedules start');
  const service = await startService([]);
  const gap = (PERIOD_MINUTES * 60_000) / SPREAD;
  const startTimes = Array.from({ length: SPREAD }, (_, index) => index * gap);
  await startSchedules(service, 'spread', startTimes);
  const from = Date.now();
  await sleep(WATCH_MS);
  const watched = (await endedRuns(service, 'spread')).filter((run) => Date.parse(run.parameters.due) >= from);
  reportLateness(`${SPREAD} spread over ${PERIOD_MINUTES} minutes`, watched);

  const instant = Date.now() + WATCH_MS;
  await startSchedules(service, 'together', Array(AT_ONE_INSTANT).fill(instant));
  if (Date.now() >= instant) throw new Error('The instant passed before the schedules were started.');
  await sleep(instant + 5000 - Date.now());
  const together = await until(async () => {
    const runs = await endedRuns(service, 'together');
    return runs.length === AT_ONE_INSTANT && runs;
  });
  reportLateness(`${AT_ONE_INSTANT} more, due at one instant`, together);
  await service.stop();
}

async function windows() {
  console.log('A backlog of ten years of 5-minute windows');
  const service = await startService([]);
  const startTime = iso(Date.now() - TEN_YEARS_MS);
  const typeProperties = { frequency: 'Minute', interval: 5, startTime, maxConcurrency: 50 };
  await service.publish([
    ['pipeline', 'windows', PIPELINE],
    ['trigger', 'windows', { type: 'TumblingWindowTrigger', typeProperties, pipeline: target('windows') }],
  ]);

  const began = Date.now();
  await service.client.call('POST', '/triggers/windows/start');
  await sleep(WATCH_MS);
  await service.client.call('POST', '/triggers/windows/stop');
  const peak = memoryOf(service.pid, 'VmHWM');
  const starts = (await endedRuns(service, 'windows')).map((run) => Date.parse(run.runStart) - began);
  report('Until the first run', duration(Math.min(...starts)));
  report('From then on', `${Math.round(starts.length / (WATCH_MS / 1000))} runs a second, peak ${peak} MB`);
}

export async function triggers() {
  await schedules();
  await windows();
}
