/** No text here may read as a URL or a host: any of it can end up in any field. */
export const ODD_TEXT = [
  ...[
    '',
    ' ',
    '0',
    '-1',
    'null',
    'NaN',
    'undefined',
    '__proto__',
    'constructor',
    'toString',
    '.',
    '%',
    '%E0%A4',
  ],
  ...[
    "O'Brien; --",
    '"quoted", twice',
    'back\\slash\\',
    '<b>bold</b> &amp;',
    '=1+1',
    '$1 $& {0} %s',
    '_%_',
    '{a,b}',
  ],
  ...[
    'two\r\nlines',
    'tab\tbell\x07\x1b',
    'nul\0',
    'half \ud83d',
    '\u200b',
    '\u2028',
    '\ufeff',
    '\uffff',
    '\u202eabc',
  ],
  ...['İß ǅ ﬃ', '東京デザイン', 'مرحبا שלום', '👩‍👩‍👧🏳️‍🌈', `e${'\u0301'.repeat(80)}`, '\\u0000', '１２３'],
];

/** Repeated to a field's greatest length. Some are several bytes, or two code units, each. */
export const FILLERS = ['W', '界', '😀', 'x😀', '"', '\\', '& ', 'ﬃ'];

export const ODD_DATES = [
  ...['1970-01-01', '1970-01-31', '2000-02-29', '2026-12-31', '2027-01-31', '2028-02-29', '2038-01-19'],
  ...[
    '2199-12-01',
    '2199-12-31',
    '1969-12-31',
    '2200-01-01',
    '0000-00-00',
    '0001-01-01',
    '9999-12-31',
    '2027-02-30',
  ],
];

export const ODD_TIMES = [
  ...['T00:00:00Z', 'T23:59:59.999999999Z', 'T00:00:00+23:59', 'T23:59:59-23:59', 'T12:00:00-00:00'],
  ...['T23:59:60Z', 'T24:00:00Z', 'T09:00Z', 'T09:00:00'],
];

export const ODD_NUMBERS = [
  ...[0, 1, -1, 0.0001, 0.5, 99.9999, 100, 49, 32_768, 99_999_999, 1e9, 2 ** 31, -(2 ** 31) - 1],
  ...[999_999_999_999, -999_999_999_999, 1e12, Number.MAX_SAFE_INTEGER, 1e21, 1e308, 1e-7],
];

export const WRONG_TYPES = [null, true, 7, 'text', [], [[]], [null], {}, { toString: 1 }, { length: 1e9 }];

/** Allowed by the schema or nearly so, by the field's name. */
export const ODD_BY_NAME: Record<string, unknown[]> = {
  currency: ['JPY', 'KWD', 'eur', 'ISK', 'UGX', 'CLF', 'XXX', 'XAU'],
  timezone: [
    'Pacific/Kiritimati',
    'Etc/GMT+12',
    'Asia/Kathmandu',
    'Asia/Calcutta',
    '+05:30',
    'utc',
    'EST',
    'AET',
  ],
  locale: ['ar-EG', 'th-TH-u-ca-buddhist-nu-thai', 'fa', 'und', 'zxx', 'x-private', 'en-u-ca-chinese'],
  email: ["o'brien+x@a.example", 'A@B', '.@a.example', `${'a'.repeat(240)}@a.example`, '{|}~@a.example'],
  encoding: ['utf-16le', 'shift_jis', 'base64', 'hex', 'utf-7', '_internal', 'utf-32'],
  columns: ['{"company":null}', '{"__proto__":"a"}', '{"price":"company"}', '{"constructor":"name"}', '[]'],
};

export const ODD_CELLS = [
  ...ODD_TEXT,
  ...ODD_DATES,
  ...ODD_NUMBERS.map(String),
  ...FILLERS.flatMap((filler) => [filler.repeat(127), filler.repeat(255), filler.repeat(3000)]),
  ...['9999999999.99', '-9999999999.99', '(5.00)', '€5', 'JPY', 'KWD', '31', 'year', '1970-01-01 00:00'],
];

export const ODD_HEADERS: Record<string, string[]> = {
  'idempotency-key': ['a', 'b', 'ÿ', 'k'.repeat(255), 'k'.repeat(256)],
  prefer: ['respond-async', 'wait=0', 'wait=-1', `wait=${'9'.repeat(400)}`],
  'tieout-organization': ['org_none', 'ÿ', '%00', 'o'.repeat(4000)],
  traceparent: ['00-0-0-0', `00-${'f'.repeat(32)}-${'f'.repeat(16)}-01`],
  'content-encoding': ['gzip', 'br', 'deflate', 'compress'],
  'content-type': ['application/json; charset=utf-16', 'multipart/form-data', ';', 'text/plain'],
  authorization: ['Bearer', 'Bearer ÿ', 'Basic !', ''],
  cookie: ['tieout_session=%', 'tieout_session=%00', '=;=;'],
  range: ['bytes=9-1'],
  accept: ['text/html', 'ÿ/*;q=x'],
};

export const ODD_BODIES = [
  '',
  '{',
  'null',
  '"a"',
  '[1]',
  '{"a":1e999}',
  '{"__proto__":{"id":1}}',
  '['.repeat(50_000),
];
