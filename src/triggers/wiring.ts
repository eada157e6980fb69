import type { TriggerState, Wiring } from './store/state.repository.js';
import type { Trigger } from './trigger.js';

/** How the loops are to find the trigger as it now stands. One that cannot run is found by none. */
export function wiringOf({ started, subscribed, cursor, backfill }: TriggerState, trigger?: Trigger): Wiring {
  return {
    source: trigger?.source,
    upstream: trigger?.upstream ?? [],
    // Its next turn works out when the one after is due.
    due: trigger?.advance !== undefined && (started || cursor !== undefined || backfill !== undefined),
    polls: trigger?.polls === true && started && subscribed,
  };
}
