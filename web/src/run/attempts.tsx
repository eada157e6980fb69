import type { ReactNode } from 'react';
import type { ActivityRun } from '../api/runs.js';
import { useAddress } from '../app/address.js';
import { Status } from '../ui/status.js';
import { Table } from '../ui/table.js';
import { Duration, Time } from '../ui/time.js';

export const AttemptDuration = ({ attempt }: { attempt: ActivityRun }): ReactNode =>
  attempt.recoveryStatus === 'Reused' ? (
    'reused'
  ) : (
    <Duration start={attempt.activityRunStart} end={attempt.activityRunEnd} />
  );

export function Attempts({ attempts }: { attempts: ActivityRun[] }): ReactNode {
  const address = useAddress();
  const link = (attempt: number): ReactNode => (
    <a href={address.with({ attempt, tab: undefined })}>Attempt {attempt}</a>
  );
  return (
    <Table
      label="Attempts"
      rows={attempts}
      columns={[
        { title: 'Attempt', cell: (attempt) => link(attempts.indexOf(attempt) + 1) },
        { title: 'Status', cell: ({ status }) => <Status status={status} /> },
        { title: 'Started', cell: ({ activityRunStart }) => <Time at={activityRunStart} /> },
        { title: 'Duration', kind: 'number', cell: (attempt) => <AttemptDuration attempt={attempt} /> },
        { title: 'Error', kind: 'wide', cell: ({ error }) => <span title={error.message}>{error.message}</span> },
      ]}
    />
  );
}
