import type { LookupAddress } from 'node:dns';
import { Resolver } from 'node:dns/promises';
import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';

export type Resolve = (hostname: string) => Promise<string[]>;

export class PrivateAddress extends Error {}

/**
 * Asks DNS itself. The system's resolver runs on four shared threads and cannot be given a time limit,
 * so one endpoint's slow name server would hold up everyone.
 */
const resolveByDns: Resolve = async (hostname) => {
  const resolver = new Resolver({ timeout: 2000, tries: 2 });
  const answers = await Promise.allSettled([resolver.resolve4(hostname), resolver.resolve6(hostname)]);
  return answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
};

function isPublic(address: string): boolean {
  const parsed = ipaddr.process(address);
  // Only 2000::/3 is global. The rest includes forms that embed an IPv4 address.
  const isGlobal = parsed.kind() === 'ipv4' || parsed.match(ipaddr.parseCIDR('2000::/3'));
  return isGlobal && parsed.range() === 'unicast';
}

/**
 * The addresses of a URL's host, none if it does not resolve. Throws `PrivateAddress` unless all are public.
 * Connect to these and do not resolve again, or the name could change its answer in between.
 */
export async function publicAddresses(url: URL, resolve = resolveByDns): Promise<LookupAddress[]> {
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const refusal = new PrivateAddress(`${host} is a private or loopback address, or resolves to one`);
  if (!isIP(host) && /^[^.]*\.?$|\.(localhost|local|internal)\.?$/.test(host)) throw refusal;
  const addresses = isIP(host) ? [host] : await resolve(host);
  if (!addresses.every(isPublic)) throw refusal;
  return addresses.map((address) => ({ address, family: isIP(address) }));
}
