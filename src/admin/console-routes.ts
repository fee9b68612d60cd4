import type { Route } from '../platform/http/exchange.ts';
import type { Services } from '../services.ts';

export function consoleRoutes(_services: Services): Route[] {
  return [];
}
