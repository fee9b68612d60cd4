import type { Route } from '../platform/http/exchange.ts';
import type { Services } from '../services.ts';

export function tileRoutes(_services: Services): Route[] {
  return [];
}
