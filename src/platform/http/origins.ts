import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { badInput, WaymarkError } from '../errors.ts';
import { quote } from '../input.ts';
import type { Arrival } from './exchange.ts';

export interface OriginPolicy {
  host: string;
  publicUrl?: string;
  corsOrigins: readonly string[];
  /** Without sign-in, any page in the user's browser could act as admin, so strangers are refused. */
  authRequired: boolean;
}

function ownUrl(request: IncomingMessage): URL {
  const host = request.headers.host ?? 'localhost';
  const scheme = 'encrypted' in request.socket ? 'https' : 'http';
  if (!/^[\w.:[\]-]+$/.test(host) || !URL.canParse(`${scheme}://${host}`)) {
    throw badInput(`The Host header ${quote(host)} is not a host name.`);
  }
  return new URL(`${scheme}://${host}`);
}

/** A name that an outsider controls could be pointed at this machine (DNS rebinding). */
function isKnownHost(hostname: string, { host, publicUrl, corsOrigins }: OriginPolicy): boolean {
  return (
    isIP(hostname.replace(/^\[|\]$/g, '')) !== 0 ||
    hostname === 'localhost' ||
    hostname.endsWith('.localhost') ||
    hostname === host.toLowerCase() ||
    [publicUrl, ...corsOrigins].some((url) => url && new URL(url).hostname === hostname)
  );
}

export function isAllowedOrigin(origin: string, { corsOrigins }: OriginPolicy): boolean {
  return corsOrigins.includes(origin) || corsOrigins.includes('*');
}

/** Works out where a request comes from, and refuses it where the policy says so. */
export function admit(request: IncomingMessage, policy: OriginPolicy): Arrival {
  const own = ownUrl(request);
  const baseUrl = policy.publicUrl ?? own.origin;
  const { origin, 'sec-fetch-site': site } = request.headers;
  const isCrossSite =
    origin === undefined
      ? site === 'cross-site' || site === 'same-site'
      : origin !== own.origin &&
        !`${baseUrl}/`.startsWith(`${origin}/`) &&
        !isAllowedOrigin(origin, policy);

  if (!policy.authRequired) {
    const hint = 'while AUTH_REQUIRED=false. If it is yours, add it to';
    if (!isKnownHost(own.hostname, policy)) {
      throw new WaymarkError(
        'FORBIDDEN',
        `The host ${own.hostname} is refused ${hint} PUBLIC_URL.`,
      );
    }
    if (isCrossSite && origin !== undefined) {
      throw new WaymarkError(
        'FORBIDDEN',
        `The origin ${quote(origin)} is refused ${hint} CORS_ORIGINS.`,
      );
    }
  }

  const target = request.url ?? '/';
  const queryStart = target.includes('?') ? target.indexOf('?') : target.length;
  return {
    request,
    path: target.slice(0, queryStart),
    query: new URLSearchParams(target.slice(queryStart)),
    address: (request.socket.remoteAddress ?? '').replace(/^::ffff:(?=\d+\.)/, ''),
    baseUrl,
    isCrossSite,
  };
}
