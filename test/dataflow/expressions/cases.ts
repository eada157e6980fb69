import type { Columns } from './engines.js';

export interface Case {
  columns: Columns;
  expressions: string[];
  /** Rows by position, where the default is every combination of the columns' values. */
  zip?: boolean;
  step?: 'aggregate' | 'window';
}

const quoted = (text: string) => `'${text.replace(/['\\]/g, '\\$&')}'`;
const texts = (...values: string[]): Columns[string] => ['string', ...values.map(quoted), 'null'];
const typed = (type: string, values: string): Columns[string] => [type, ...values.split(' '), 'null'];
/** Values of a type, each read from text. */
const read = (type: string, values: string): Columns[string] => [type, ...values.split('|').map(quoted), 'null'];
const each = (names: string, call: (name: string) => string) => names.split(' ').map(call);
const lines = (text: string) => text.trim().split(/\s*\n\s*|\s+;\s+/);

const INTEGERS = typed('integer', '0 1 -1 7 -7 2 2147483647 -2147483648');
const LONGS = typed('long', '0 3 -3 4294967297 9223372036854775807 -9223372036854775808');
const DOUBLES = read(
  'double',
  '0|-0.0|1|-1.5|2.5|0.1|1.005|2.675|0.15|-0.125|98|1234567.891|1e7|123456789012.5|1e-4|1.5e300|NaN|Infinity|-Infinity',
);
const SMALL = typed('integer', '-20 -2 -1 0 1 2 3 20');
const WORDS = texts('', 'a', 'Hello big  world', ' pad ', 'ñandú😀e\u0301', 'a-b--c');
const TIMES = read(
  'timestamp',
  '2024-01-31 00:00:00|2024-02-29 23:59:59.999|2023-12-31 12:05:09.05|2021-01-03 01:30:00|1969-12-31 23:59:59.5|2020-11-01 01:30:00|2020-03-08 02:30:00',
);
const DATES = read('date', '2024-01-31|2024-02-29|2023-09-30|2021-01-03|1969-12-31');
const LISTS = typed('integer[]', '[] [3] [3,1,2,1] [1,null,3,null]');
const ARITHMETIC = lines(
  'a + b ; a - b ; a * b ; a / b ; a % b ; pMod(a, b) ; a == b ; a < b ; a === b ; compare(a, b) ; greatest(a, b) ; least(a, b)',
);
const TO_NUMBERS = [
  ...each('toByte toShort toInteger toLong toFloat toDouble toDecimal', (name) => `${name}(a)`),
  'toDecimal(a, 38, 10)',
];
const NUMBER_FORMATS = [
  '#',
  '0.00',
  '#.##',
  '#,##0.0',
  '#,##0',
  '0',
  '$###,###.00',
  '000',
  '0.0%',
  '0.00E0',
  '##0.##E00',
  '#.0;(#)',
  "'#'0 x",
  '.##',
];
const STATISTICS =
  'sum sumDistinct avg mean min max stddev stddevSample stddevPopulation variance varianceSample variancePopulation kurtosis skewness';
const GROUPS: Columns = {
  g: typed('integer', '1 1 1 1 1 2 2 3 4 4'),
  n: typed('integer', 'null 4 4 2147483647 9 1 3 5 null null'),
  x: typed('double', '1.5 2.5 null -4 10 2 2 7 null null'),
  d: read('decimal(10,2)', '1.01|2.02|0.02|7|7|1|2|-3.33|0|0'),
  s: typed('string', "null 'b' 'a' 'b' 'Z' 'c' null 'e' null null"),
};

export const CASES: Record<string, Case> = {
  integers: {
    columns: { a: INTEGERS, b: INTEGERS },
    expressions: [
      ...ARITHMETIC,
      ...lines('a & b ; a | b ; a ^ b ; -a ; abs(a) ; between(a, -1, b) ; a != b ; a <= b ; a >= b ; a > b'),
    ],
  },
  longs: { columns: { a: LONGS, b: LONGS }, expressions: [...ARITHMETIC, '-a', 'a ^ b', 'a + 1'] },
  'narrow numbers': {
    columns: { a: typed('byte', '127 -128 5'), b: typed('short', '32767 -3 0') },
    expressions: [...ARITHMETIC, 'a + a', 'a * a', 'abs(a)', 'a * 2', 'md5(a, b)'],
  },
  doubles: {
    columns: { a: read('double', '0|7.5|-7.5|1e308|NaN|Infinity'), b: read('double', '0|2|-2|NaN') },
    expressions: [...ARITHMETIC, 'power(a, b)', 'atan2(a, b)', 'log(a, b)'],
  },
  floats: {
    columns: { a: read('float', '1.1|-2.5|1e10|0.0001'), b: typed('integer', '0 3') },
    expressions: [...ARITHMETIC, ...TO_NUMBERS, 'toString(a)', 'md5(a)', "toString(a, '0.000')"],
  },
  decimals: {
    columns: { a: read('decimal(10,2)', '0|1|-12.35|99999999.99'), b: read('decimal(5,3)', '0|3|-0.007') },
    expressions: [
      ...ARITHMETIC,
      ...TO_NUMBERS,
      ...lines(
        'a * 3 ; a / 3 ; a / 3L ; a + 1.5 ; -a ; ceil(a) ; floor(a) ; round(a, 1) ; toString(a) ; toString(toDecimal(b, 3, 3)) ; sha1(a)',
      ),
    ],
  },
  'wide decimals': {
    columns: {
      a: read('decimal(38,18)', '0|0.000000012|1234.567890123456789012|-99999999999999999999.5'),
      b: read('decimal(38,18)', '0|3|98765.4321'),
    },
    expressions: [...ARITHMETIC, ...TO_NUMBERS, 'toString(a)', 'a * 2', 'a + 1L'],
  },
  booleans: {
    columns: { a: typed('boolean', 'true false'), b: typed('boolean', 'true false') },
    expressions: lines(
      "a && b ; a || b ; a ^ b ; xor(a, b) ; !a ; iif(a, 1, 2.5) ; iif(a, 'x') ; case(a, 1, b, 2) ; case(a, 1, b, 'x', 3) ; coalesce(a, b) ; iifNull(a, false()) ; isNull(a) ; toInteger(a) ; toDecimal(a) ; toString(a) ; a == 1 ; md5(a, b) ; a && true() ; iif(a, null(), b)",
    ),
  },
  mathematics: {
    columns: { a: DOUBLES },
    expressions: [
      ...each(
        'sin cos tan asin acos atan sinh cosh tanh degrees radians sqrt cbrt log log10 isNan ceil floor round toString toBoolean toBinary',
        (name) => `${name}(a)`,
      ),
      ...each('1 2 3 4 5 6 7', (mode) => `round(a, 2, ${mode})`),
      ...lines('round(a, -2) ; round(a, 1) ; factorial(a)'),
      ...TO_NUMBERS,
    ],
  },
  'writing numbers': {
    columns: {
      a: read('double', '0|0.5|1.5|2.5|-0.001|0.15|0.25|0.35|1.005|999.995|-1234.5|1234567.891|1e20|1e21'),
      b: typed('integer', '-12345'),
    },
    expressions: [
      ...NUMBER_FORMATS.flatMap((format) =>
        each('a b toDecimal(a,12,3)', (value) => `toString(${value}, ${quoted(format)})`),
      ),
      "toString(a, '#,##0.00', 'de')",
    ],
  },
  'writing doubles past 2^53': {
    columns: {
      a: read(
        'double',
        '9007199254740994|1234567890123456789|-4611686018427387904|18446744073709551616|1e23|2e23|1.5e300',
      ),
    },
    expressions: ['toString(a)', "toString(a, '0')", "toString(a, '0.00E0')"],
  },
  'text to numbers': {
    columns: {
      a: texts(
        '',
        ' ',
        '12',
        ' 12 ',
        '\t12\n',
        '+5',
        '-0',
        '007',
        '1.7',
        '-1.7',
        '.5',
        '5.',
        '.',
        '-',
        '1e3',
        '1E-2',
        '9e-5',
        '0x1f',
        '1_000',
        '1,000',
        '1d',
        '2.5f',
        '128',
        '2147483648',
        '99999999999999999999',
        '1.005',
        'NaN',
        'inf',
        '-Infinity',
        'abc',
        '1 2',
        'TRUE',
        ' y ',
        'No',
        '1',
        '0',
      ),
    },
    expressions: [
      ...TO_NUMBERS,
      ...each('toBoolean isBoolean isByte isShort isInteger isLong isFloat isDouble isDecimal', (name) => `${name}(a)`),
      ...lines('a == 12 ; a * 2 ; a + 1'),
    ],
  },
  'text to numbers by format': {
    columns: { a: texts('$1,234.565', '-$12', '$.5', '12', '1.234,5', '12abc', '(7)', '45%', '1E3', '$', '') },
    expressions: lines(
      "toDecimal(a, 10, 2, '$###,###.##') ; toInteger(a, '$#,###') ; toDouble(a, '#,##0.0', 'de') ; toLong(a, '0;(0)') ; toDouble(a, '0%') ; isInteger(a, '#')",
    ),
  },
  text: {
    columns: {
      a: texts(
        '',
        ' ',
        'Hello big  wORLD',
        " o'neil\t",
        'straße',
        'ßa ΟΔΟΣ İ',
        'ñandú😀e\u0301',
        'Tymczak',
        'Pfister',
        'Ashcraft',
        '9 lives',
        '"a"/<b> & \\ é\n',
        '${x} $1',
      ),
    },
    expressions: [
      ...each(
        'length upper lower initCap trim ltrim rtrim reverse ascii soundex toBase64 toBinary md5 sha1 crc32 encode',
        (name) => `${name}(a)`,
      ),
      ...each('224 0 384 512', (bits) => `sha2(${bits}, a, 1)`),
      ...each(
        'UTF-16 UTF-16LE ISO-8859-1 US-ASCII Windows-1252',
        (set) =>
          `concat(hex(encode(a, '${set}')), decode(encode(a, '${set}'), '${set}'), fromBase64(toBase64(a, '${set}'), '${set}'))`,
      ),
      ...each(
        'json java ecmascript xml html',
        (format) => `concat(escape(a, '${format}'), unescape(escape(a, '${format}'), '${format}'))`,
      ),
      ...lines(
        "fromBase64(toBase64(a)) ; toBase64(lpad(a, 90, '-')) ; \"<{a}> {length(a)}\" ; a <=> 'STRAßE' ; a < 'a' ; a + '${x} $1 \\' \\\\' ; toString([a, null]) ; toString(@(x = a, y = 1))",
      ),
    ],
  },
  'hex and base64': {
    columns: { a: texts('', 'YQ', 'YWI=', 'Y W J j', 'fF00', 'abc', 'zz', 'a') },
    expressions: ['unhex(a)', "fromBase64(a, 'ISO-8859-1')"],
  },
  'text and a number': {
    columns: { a: WORDS, n: SMALL },
    expressions: [
      ...each('left right dropLeft dropRight substring', (name) => `${name}(a, n)`),
      ...lines(
        "lpad(a, n, 'xy') ; rpad(a, n, 'é') ; lpad(a, n, '') ; substringIndex(a, '-', n) ; substringIndex(a, '', n) ; locate('l', a, n) ; locate('', a, n) ; char(n * 33)",
      ),
      ...each('-1 0 2 19 null', (length) => `substring(a, n, ${length})`),
    ],
  },
  'two texts': {
    columns: { a: WORDS, b: texts('', 'a', '-', ' p', 'ñ', '.') },
    expressions: [
      ...each('concat trim ltrim rtrim instr startsWith endsWith replace split levenshtein', (name) => `${name}(a, b)`),
      ...lines(
        "locate(b, a) ; replace(a, b, '$1') ; translate(a, b, 'X') ; translate(a, 'aa-', b) ; concatWS(b, a, 'x', null()) ; concatWS(b, [a, 'y'], a) ; like(a, b + '%') ; like(a, '_\\\\%%') ; rlike(a, b)  ; regexReplace(a, b + '.', '#') ; substringIndex(a, b, -1) ; regexSplit(a, b)",
      ),
    ],
  },
  'regular expressions': {
    columns: { a: texts('', 'abc', 'ab12 cd345', 'Aa.b|c', 'abb\n', 'x\r\ny', 'é€\u000b', 'aab,ab,', '[a]-^') },
    expressions: [
      'b*',
      '(\\d+)',
      '^(a)',
      '(b)$',
      '(.)\\1',
      '(?i)(A)',
      '^(?i)(A)|(?i)C',
      '(?<=a)(b)',
      '([^\\w\\s])',
      '(\\p{L}+)',
      '(\\p{Punct})',
      '([a-c&&[^b]])',
      '(\\Q.b|\\E)',
      '(\\b)',
      '(,|\\s)',
      '([\\]\\[^-])',
      '(?s)(x.+)',
      '(?m)^(\\w)',
      '(\\u00e9|z)?',
      '([\\S])',
      '(?<n>a)+?',
    ].flatMap((pattern) => [
      `regexMatch(a, \`${pattern}\`)`,
      `regexExtract(a, \`${pattern}\`)`,
      `regexReplace(a, \`${pattern}\`, \`<$01\\$\\\\>\`)`,
      `regexSplit(a, \`${pattern}\`)`,
    ]),
  },
  'text to times': {
    columns: {
      a: texts(
        '',
        '2024',
        '2024-2',
        '2024-2-9',
        '2024-02-30',
        '2024-02-29T',
        '2024-02-29 junk',
        ' 2024-02-29 ',
        '24-02-29',
        '20240229',
        '2024/02/29',
        '2024-02-29 1:2:3',
        '2024-02-29 13',
        '2024-02-29 13:14',
        '2024-02-29T13:14:15.1234567Z',
        '2024-02-29T13:14:15.1Z',
        '2024-02-29 13:14:15.9999',
        '2024-02-29 13:14:15+05:30',
        '2024-02-29 13:14:15 Europe/Oslo',
        '2024-02-29 24:00:00',
        '2024-02-29 13:60:00',
        '1753-01-01',
        'infinity',
      ),
    },
    expressions: lines(
      "toDate(a) ; toTimestamp(a) ; isDate(a) ; isTimestamp(a) ; toTimestamp(left(a, 19), '', 'CET') ; a > toDate('2024-02-10')",
    ),
  },
  'text to times by format': {
    columns: {
      a: texts(
        '',
        '02/29/2024',
        '2/9/2024',
        '02/30/2024',
        '13/01/2024',
        '2/9/24',
        '2/9/99',
        '02/29/2024 tail',
        ' 2/ 9/2024',
        '20240229',
        '2024229',
        '20240229131415',
        '29-Feb-2024',
        '9-february-2024',
        '29-FEB-24',
        '2024-02-29 01:02:03.5',
        '2024-02-29 13:02:03.123456',
        '2024-02-29 12:02:03 AM',
        '2024-02-29 1:02:03 pm',
        '2024-07-01T13:02:03+02:00',
        '2024-07-01T13:02:03Z',
        '2020-11-01 01:30:00',
        'Thu, 29 Feb 2024 13:02:03 PST',
        'Fri, 29 Feb 2024 13:02:03 GMT',
        '13:45',
        '2024-060',
      ),
    },
    expressions: [
      ...['MM/dd/yyyy', 'M/d/yy', 'yyyyMMdd', 'dd-MMM-yyyy', 'dd-MMMM-yy', 'yyyy-DDD', 'yyyy-MM'].map(
        (format) => `toDate(a, '${format}')`,
      ),
      ...[
        'yyyyMMddHHmmss',
        'yyyy-MM-dd HH:mm:ss',
        'yyyy-MM-dd hh:mm:ss',
        'yyyy-MM-dd HH:mm:ss.SSS',
        'yyyy-MM-dd hh:mm:ss a',
        "yyyy-MM-dd'T'HH:mm:ssXXX",
        'EEE, dd MMM yyyy HH:mm:ss z',
        'HH:mm',
      ].map((format) => `toTimestamp(a, ${quoted(format)})`),
      ...each('PST Asia/Kolkata GMT+2', (zone) => `toTimestamp(a, 'yyyy-MM-dd HH:mm:ss', '${zone}')`),
    ],
  },
  'week years and null formats': {
    columns: { a: texts('2/9/24', '2/9/99', '2/9/1500', '2/9/1582', '2/9/1583', '2/9/2024') },
    expressions: lines(`
      toString(toDate(a, 'M/d/YYYY')) ; toString(toDate(a, 'M/d/YY')) ; toDate(right(a, 4), null())
      toDate(right(a, 4), iif(random(1) > 2, 'yyyy')) ; toString(currentDate(), iif(random(1) > 2, 'yyyy'))`),
  },
  timestamps: {
    columns: { a: TIMES },
    expressions: [
      ...each(
        'year month dayOfMonth dayOfWeek dayOfYear weekOfYear hour minute second millisecond lastDayOfMonth toDate toString md5',
        (name) => `${name}(a)`,
      ),
      ...[
        'yyyy/MM/dd HH:mm:ss.SSS',
        'M/d/yy h:mm a',
        "EEEE 'the' d MMMM '' %",
        'EEE MMM D',
        'YYYY-ww W F u',
        'k K S G Z X z',
        'yyyyy y MMMMM',
      ].map((format) => `toString(a, ${quoted(format)})`),
      ...each(
        'PST EST Asia/Kolkata America/New_York GMT-03:30',
        (zone) => `[fromUTC(a, '${zone}'), toUTC(a, '${zone}')]`,
      ),
      ...lines(
        "hour(a, 'Europe/Oslo') ; a - currentTimestamp() ; toDate(a) - currentDate('PST') ; currentUTC() ; toString([a]) ; a + weeks(1) + days(1) - hours(2) + minutes(3) + seconds(4) + milliseconds(5)",
      ),
    ],
  },
  'zones and formats from rows': {
    columns: { a: TIMES, z: texts('America/New_York', 'JST'), f: ['string', "'yyyy-MM-dd'", "'MM/dd/YYYY'"] },
    expressions: lines('fromUTC(a, z) ; toUTC(a, z) ; toDate(toString(a, f), f)'),
  },
  'moving times': {
    columns: { a: TIMES, d: DATES, n: typed('integer', '-1 13') },
    expressions: lines(
      'a + n ; d - n ; n + d ; addDays(a, n) ; subDays(d, n) ; addMonths(d, n) ; subMonths(a, n) ; monthsBetween(a, d) ; monthsBetween(d, a, false()) ; a - d ; a > d ; toTimestamp(n * 1000000000L) ; md5(d)',
    ),
  },
  arrays: {
    columns: { a: LISTS, n: typed('integer', '-5 -1 0 1 3') },
    expressions: lines(`
      a[n] ; at(a, 1) ; size(a) ; in(a, n) ; slice(a, n) ; slice(a, n, 2) ; slice(a, 2, n) ; distinct(a) ; array(n, 1.5) ; a ? string[] ; md5(a)
      map(a, #item + n) ; mapIndex(a, #index) ; filter(a, #item > n) ; find(a, #item > n) ; contains(a, #item == n) ; mapIf(a, #item > n, #item * #index)
      mapLoop(n, #index * 2) ; reduce(a, 0, #acc + #item, #result * 2) ; reduce(a, '', #acc + toString(#item), #result) ; reduce(a, [], #acc + [#item], #result)
      sort(a, compare(#item1, #item2)) ; sort(a, compare(#item2 % 2, #item1 % 2)) ; sort(filter(a, !isNull(#item)), iif(#item1 >= #item2, 1, -1))
      map(a, map(a, #item_1 - #item)) ; map(a, @(v = #item, i = #index)).i ; toString(a) ; isBitSet(toBitSet([1, 63, 64]), n) ; setBitSet(toBitSet([63]), [abs(n) * 40])`),
  },
  'two arrays': {
    columns: { a: LISTS, b: LISTS },
    expressions: lines(
      'a + b ; union(a, b) ; intersect(a, b) ; except(a, b) ; flatten([a, b]) ; flatten(a, b) ; flatten([[a], [b]], true()) ; a == b ; coalesce(a, b)',
    ),
  },
  'maps and structures': {
    columns: {
      m: ['[string,integer]', "['a' -> 1, 'b' -> null]", 'associate()', 'null'],
      s: ['(x as integer, y as string[])', "@(x = 1, y = ['p'])", '@(x = null ? integer, y = null ? string[])', 'null'],
      k: texts('a', 'c'),
    },
    expressions: lines(`
      m[k] ; size(m) ; reassociate(m, #key + toString(#value)) ; mapAssociation(m, @(k = #key, v = #value)) ; ['a' -> 1, 'b' -> 2, coalesce(k, 'z') -> 3]
      keyValues([1, 2], [k, 'z'])[1] ; m ? [string,string] ; toString(m) ; s.x ; s.y[1] ; s ? (X as string, z as long) ; toString(s) ; [s, s].x ; md5(s)
      byName('K') ; byPath('s.x') ; byItem(s, 'y') ; byPosition(3) ; byOrigin('k', 'Source') ; hasColumn('q') ; hasPath('s.y') ; columnNames() ; md5(byNames(['k', 's']))
      array(toString(columns())) ; concatWS('|', toString(originColumns('Source'))) ; size(byOrigins(['k', 'm'])) ; expr('k + k') ; typeMatch('long', 'number')
      isInsert() ; isUpdate() ; isUpsert() ; isDelete() ; isIgnore() ; isMatch() ; isError() ; hasError('x') ; assertErrorMessages()
      length(uuid()) ; between(random(1), 0, 1) ; partitionId() >= 0 ; nextSequence() > 0`),
  },
  'cached sinks': {
    columns: { k: texts('a', 'b', 'c') },
    expressions: lines(`
      Rates#lookup(k).rate ; Rates#mlookup(k).rate ; Rates#output() ; size(Rates#outputs()) ; in(Rates#outputs().code, k)
      toString(Rates#lookup(upper(lower(k)) + '').rate / 2) ; contains(Rates#outputs(), #item.code == k) `),
  },
  aggregates: {
    columns: GROUPS,
    zip: true,
    step: 'aggregate',
    expressions: [
      ...each(STATISTICS, (name) => `${name}(x)`),
      ...each(STATISTICS, (name) => `${name}If(n > 1, x)`),
      ...lines(`
        sum(n) ; avg(n) ; sum(d) ; avg(d) ; sumDistinct(d) ; sum(d) / count() ; round(avg(x), 1) ; toString(sum(x)) ; max(s) ; min(s)
        count() ; count(s) ; count(s, n) ; countAll(s) ; countIf(n > 3) ; countIf(n > 3, x) ; countDistinct(s) ; countDistinct(s, n) ; countAllDistinct(s)
        approxDistinctCount(s) ; isDistinct(s) ; first(s) ; first(s, true()) ; last(s) ; last(s, true()) ; collect(s) ; collect(@(a = n, b = s))
        sort(collectUnique(s), compare(#item1, #item2)) ; topN(s, x, 2) ; covarianceSample(x, d) ; covariancePopulation(x, d)
        covarianceSampleIf(n > 1, x, d) ; covariancePopulationIf(n > 1, x, d)`),
    ],
  },
  windows: {
    columns: GROUPS,
    zip: true,
    step: 'window',
    expressions: lines(
      'rowNumber() ; rank() ; denseRank() ; cumeDist() ; nTile(2) ; lag(s) ; lead(n, 2, 0.5) ; lag(n, -1) ; sum(n) ; avg(d) ; count() ; countDistinct(s) ; first(s, true()) ; last(s, true()) ; last(s) ; collect(s) ; n - lag(n) ; sumIf(n > 3, x) ; stddev(x)',
    ),
  },
};
