import { Injectable } from '@nestjs/common';
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { HistoryRepository } from '../../runs/history/history.repository.js';
import { RunHooks } from '../../runs/run-hooks.js';
import { TriggerStatusService } from '../../triggers/trigger-status.service.js';

const buckets = [0.01, 0.1, 1, 5, 15, 60, 300, 900, 3600, 14_400];

/** Durations and outcomes are this instance's own; the queue's depth and the triggers' lag are the whole database's. */
@Injectable()
export class Metrics {
  private readonly registry = new Registry();
  private readonly queue: Gauge<'state'>;
  private readonly lag: Gauge;

  constructor(
    private readonly history: HistoryRepository,
    private readonly triggers: TriggerStatusService,
    hooks: RunHooks,
  ) {
    const registers = [this.registry];
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 100 });
    this.queue = new Gauge({
      name: 'headrace_live_runs',
      help: 'Runs that have not ended, by what they do.',
      labelNames: ['state'],
      registers,
    });
    this.lag = new Gauge({
      name: 'headrace_trigger_lag_seconds',
      help: 'How late the most overdue started trigger is.',
      registers,
    });
    const runs = new Histogram({
      name: 'headrace_run_duration_seconds',
      help: 'Ended pipeline runs.',
      labelNames: ['pipeline', 'status'],
      buckets,
      registers,
    });
    const activities = new Histogram({
      name: 'headrace_activity_duration_seconds',
      help: 'Ended attempts of activities.',
      labelNames: ['type', 'status'],
      buckets,
      registers,
    });

    hooks.ended.push(({ run, status, start, end }) =>
      runs.observe({ pipeline: run.pipelineName, status }, (end - start) / 1000),
    );
    hooks.committed.push((attempts) => {
      for (const { type, status, start, end } of attempts)
        if (end !== undefined) activities.observe({ type, status }, (end - start) / 1000);
    });
  }

  async text(): Promise<string> {
    for (const [state, count] of Object.entries(await this.history.countLiveRuns())) this.queue.set({ state }, count);
    this.lag.set(await this.triggers.lagSeconds());
    return this.registry.metrics();
  }
}
