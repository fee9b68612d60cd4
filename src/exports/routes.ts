import type { Route } from '../platform/http/exchange.ts';
import type { Services } from '../services.ts';

export function exportRoutes(_services: Services): Route[] {
  return [];
}
