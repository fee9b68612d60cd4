import { isIPv6 } from 'node:net';
import ipaddr from 'ipaddr.js';

function firstGroups(ipv6: string, count: number): string {
  const { parts } = ipaddr.IPv6.parse(ipv6.replace(/%.*/, ''));
  return new ipaddr.IPv6(parts.map((part, index) => (index < count ? part : 0))).toString();
}

/** What limits count by. One IPv6 subscriber has a whole /64 to pick addresses from. */
export function subscriberOf(ip: string): string {
  return isIPv6(ip) ? `${firstGroups(ip, 4)}/64` : ip;
}

/** Keeps the network: 24 bits of IPv4, 48 of IPv6. */
export function anonymise(ip: string): string {
  return isIPv6(ip) ? firstGroups(ip, 3) : ip.replace(/\d+$/, '0');
}

/** A name or address as it stands in a URL. */
export function asUrlHost(host: string): string {
  return isIPv6(host) ? `[${host}]` : host;
}

export function withoutBrackets(urlHost: string): string {
  return urlHost.replace(/^\[|\]$/g, '');
}
