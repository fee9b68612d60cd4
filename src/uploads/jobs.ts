import type { Job } from '../platform/jobs.ts';
import type { Services } from '../services.ts';

export function uploadJobs(_services: Services): Job[] {
  return [];
}
