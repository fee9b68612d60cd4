import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import { join } from 'node:path';
import { createSecureContext } from 'node:tls';
import { writeDurably } from '../blobs/durable.ts';
import type { Queryable } from '../database/database.ts';
import { keptSecret } from '../database/secrets.ts';
import { messageOf, StartupError } from '../errors.ts';
import { withoutBrackets } from '../http/addresses.ts';
import { HOST_NAME, isEveryAddress, machineNames, networkAddresses } from '../machine.ts';
import type { Credentials } from './terminator.ts';

export const RENEW_BEFORE_MS = 30 * 86_400_000;

export interface TlsSettings {
  tls: 'off' | 'auto';
  tlsCert?: string;
  tlsKey?: string;
  tlsNames: readonly string[];
  host: string;
  publicUrl?: string;
  proxyHosts: Readonly<Record<string, string>>;
  dataDir: string;
}

export interface Certificates {
  /** The local CA's certificate, without its key; null where the certificate was given. */
  authority: X509Certificate | null;
  /** What to serve under these settings. Throws a StartupError if there is nothing fit to. */
  load(settings: TlsSettings): Promise<Credentials>;
}

export function hasTls({ tls, tlsCert }: TlsSettings): boolean {
  return tls === 'auto' || tlsCert !== undefined;
}

export async function readGivenCredentials({
  tlsCert = '',
  tlsKey = '',
}: TlsSettings): Promise<Credentials> {
  try {
    const [cert, key] = await Promise.all([readFile(tlsCert, 'utf8'), readFile(tlsKey, 'utf8')]);
    if (!new X509Certificate(cert).checkPrivateKey(createPrivateKey({ key, passphrase: '' }))) {
      throw new Error("the key is not the certificate's");
    }
    createSecureContext({ cert, key });
    return { cert, key };
  } catch (error) {
    throw new StartupError(
      `Cannot use TLS_CERT and TLS_KEY (${messageOf(error)}). They must name a certificate and its unencrypted key, in PEM.`,
    );
  }
}

function hostsToCertify({ host, publicUrl, proxyHosts, tlsNames }: TlsSettings): string[] {
  const hosts = [
    ...['localhost', '127.0.0.1', '::1'],
    ...machineNames(),
    ...networkAddresses(),
    ...(isEveryAddress(host) ? [] : [host.replace(/%.*/, '')]),
    ...(publicUrl ? [withoutBrackets(new URL(publicUrl).hostname)] : []),
    ...Object.keys(proxyHosts),
    ...tlsNames,
  ];
  return [...new Set(hosts)].filter((name) => isIP(name) || HOST_NAME.test(name));
}

function stillServes(pem: string, authority: X509Certificate, hosts: string[]): boolean {
  try {
    const certificate = new X509Certificate(pem);
    return (
      certificate.verify(authority.publicKey) &&
      certificate.checkPrivateKey(createPrivateKey(pem)) &&
      Date.parse(certificate.validFrom) <= Date.now() &&
      Date.parse(certificate.validTo) > Date.now() + RENEW_BEFORE_MS &&
      hosts.every((host) => (isIP(host) ? certificate.checkIP(host) : certificate.checkHost(host)))
    );
  } catch {
    return false;
  }
}

/** The CA is in the database, so that all nodes share it and a backup carries it along. */
async function localCertificates(db: Queryable, dataDir: string): Promise<Certificates> {
  const { createAuthority, issueServerCertificate } = await import('./issue.ts');
  const authorityWithKey = await keptSecret(db, 'tls-authority', createAuthority());
  const authority = new X509Certificate(authorityWithKey);
  // Kept over restarts, as a browser that was told to accept a certificate accepts only that one.
  const file = join(dataDir, 'tls-server.pem');
  let pem = await readFile(file, 'utf8').catch(() => '');
  return {
    authority,
    async load(settings) {
      const hosts = hostsToCertify(settings);
      if (!stillServes(pem, authority, hosts)) {
        pem = issueServerCertificate(authorityWithKey, hosts);
        await writeDurably(file, pem).catch(() => undefined);
      }
      return { cert: pem, key: pem };
    },
  };
}

export async function openCertificates(
  db: Queryable,
  settings: TlsSettings,
): Promise<Certificates | null> {
  if (settings.tls === 'auto') return localCertificates(db, settings.dataDir);
  return hasTls(settings) ? { authority: null, load: readGivenCredentials } : null;
}
