import { Histogram } from 'prom-client';

export const jobSeconds = new Histogram({
  name: 'tieout_job_duration_seconds',
  help: 'How long one try at a job or a batch took, by how it ended: done, refused, waiting or failed',
  labelNames: ['queue', 'name', 'outcome'],
  buckets: [0.01, 0.05, 0.25, 1, 5, 30, 120],
});
