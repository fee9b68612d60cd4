import type { Job } from '../platform/jobs.ts';
import type { Services } from '../services.ts';

export function positionJobs(_services: Services): Job[] {
  return [];
}
