import { PrivateAddress, publicAddresses } from './public-address.ts';

// The resolver is a fake and nothing connects.
const resolvingTo = (...addresses: string[]) =>
  publicAddresses(new URL('https://hooks.example/in'), async () => addresses);
const PUBLIC = '93.184.0.1';

test.each([
  ...[
    '127.0.0.1',
    '0.0.0.0',
    '10.1.2.3',
    '172.31.0.1',
    '192.168.0.1',
    '169.254.0.1',
    '100.64.0.1',
    '224.0.0.1',
  ],
  ...['::1', '::', 'fd12::1', 'fe80::1', '::ffff:10.0.0.1', '::a00:1', '64:ff9b::a00:1', '2002:a00:1::'],
])('a name that resolves to %s is refused, even beside a public address', async (address) => {
  await expect(resolvingTo(PUBLIC, address)).rejects.toThrow(PrivateAddress);
});

test('public addresses are given back to be connected to', async () => {
  expect(await resolvingTo(PUBLIC, '172.32.0.1', '2a00::1')).toEqual([
    { address: PUBLIC, family: 4 },
    { address: '172.32.0.1', family: 4 },
    { address: '2a00::1', family: 6 },
  ]);
});

test.each(['localhost', 'LOCALHOST.', 'app.localhost', 'intranet', 'printer.local'])(
  'the name %s is refused whatever DNS says',
  async (host) => {
    await expect(publicAddresses(new URL(`http://${host}/`), async () => [PUBLIC])).rejects.toThrow(
      PrivateAddress,
    );
  },
);
