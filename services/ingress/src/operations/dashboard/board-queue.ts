import { BaseAdapter } from '@bull-board/api/dist/queueAdapters/base.js';
import type { JobCounts, JobStatus, QueueJob, Status } from '@bull-board/api/typings/app';
import type { Runtime } from '@tieout/runtime';
import { masked } from '@tieout/runtime/telemetry/masked';
import { countWork, isPaused, readWork, type ShownItem, statesOf, type WorkList } from './work-list.ts';

const notOffered = (): never => {
  throw new Error('The dashboard does not offer this');
};

function boardJob(item: ShownItem): QueueJob {
  const {
    id,
    owner_id: organization_id,
    owner_name: organization_name,
    error,
    created_at,
    due_at,
    state,
  } = item;
  const delay = state === 'delayed' && due_at ? due_at.getTime() - created_at.getTime() : 0;
  // Bull Board shows whatever has an error as failed, with a button to retry it.
  const failure = state === 'completed' ? null : error;
  return {
    opts: { delay },
    getState: async () => state,
    promote: notOffered,
    remove: notOffered,
    retry: notOffered,
    toJSON: () => ({
      id,
      name: organization_name ? `${item.name}, for ${organization_name}` : item.name,
      data: {
        organization_id,
        organization_name,
        trace_id: item.trace_parent?.split('-')[1] ?? null,
        input: masked(item.input),
        ...(error && !failure && { error, stack: item.stack }),
      },
      attemptsMade: item.attempts,
      failedReason: failure ?? '',
      stacktrace: failure ? [[failure, item.stack ?? ''].join('\n').trim()] : [],
      timestamp: created_at.getTime(),
      finishedOn: item.finished_at?.getTime(),
      delay,
      opts: { delay },
      progress: 0,
      returnvalue: null,
    }),
  };
}

/** Shows Bull Board the stored work, where it expects a BullMQ queue. It only reads: `board.ts` serves the changes. */
export class BoardQueue extends BaseAdapter {
  constructor(
    private readonly runtime: Runtime,
    private readonly list: WorkList,
  ) {
    super('bull', { description: list.description, allowCompletedRetries: false });
  }

  getName = () => this.list.name;
  getJobStatuses = (): JobStatus[] => statesOf(this.list);
  getStatuses = (): Status[] => ['latest', ...statesOf(this.list)];

  async getJobCounts(): Promise<JobCounts> {
    const counts = await countWork(this.runtime, this.list, statesOf(this.list));
    return { active: 0, completed: 0, ...counts };
  }

  async getJobs(statuses: JobStatus[], start = 0, end = start): Promise<QueueJob[]> {
    const states = statesOf(this.list).filter((state) => statuses.includes(state));
    const page = { offset: start, limit: end - start + 1 };
    return (await readWork(this.runtime, this.list, states, page)).map(boardJob);
  }

  async getJob(id: string): Promise<QueueJob | undefined> {
    return (await readWork(this.runtime, this.list, statesOf(this.list), { id })).map(boardJob)[0];
  }

  async isPaused(): Promise<boolean> {
    const query = this.runtime.unboundDb.selectNoFrom(isPaused(this.list).as('paused'));
    return (await query.executeTakeFirstOrThrow()).paused;
  }

  override async getWorkers() {
    const { announcer } = this.runtime;
    if (!announcer.connected) return null;
    return this.normalizeWorkers(await announcer.queue(this.list.worker).getWorkers());
  }

  getRedisInfo = async () => null;
  getJobLogs = async () => [];
  getJobSchedulers = async () => [];
  getJobSchedulersCount = async () => 0;
  getGlobalConcurrency = async () => null;
  getMetrics = async () => notOffered();
  addJob = notOffered;
  clean = notOffered;
  empty = notOffered;
  obliterate = notOffered;
  pause = notOffered;
  resume = notOffered;
  promoteAll = notOffered;
  removeJobScheduler = notOffered;
  updateJobScheduler = notOffered;
  runJobSchedulerNow = notOffered;
  setGlobalConcurrency = notOffered;
}
