import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { failure, randomFrom, TAU } from "../support/helpers.js";
import { read } from "../support/text-files.js";

const ROWS = [
  [0.5, -1.25, 0, 1e-3],
  [2, 1234.5, -7e-120, 8],
  [9.75, 3, 4, -0.125],
];
const [X, Y] = [
  [0.25, 0.75, 1.25, 1.75],
  [-1, 0, 1],
];
const POINTS = ROWS.flatMap((row, j) => row.map((value, i) => [X[i], Y[j], value]));
const FIELD = Float64Array.from(ROWS.flat());

const table = (rows, gap = ",", spell = String, end = "\n") =>
  rows.map((row) => row.map((cell) => (typeof cell === "number" ? spell(cell) : cell)).join(gap) + end).join("");
const comma = (value) => String(value).replace(".", ",");
const fortran = (value) =>
  value
    .toExponential(6)
    .replace(/e([-+])(\d+)/, (_, sign, digits) =>
      digits.length > 2 ? sign + digits : `D${sign}${digits.padStart(2, "0")}`,
    )
    .padStart(16);
const utf16 = (text) => Buffer.from(text, "utf16le");

const SPELLINGS = {
  commas: (rows) => table(rows),
  "commas and spaces": (rows) => table(rows, " , "),
  tabs: (rows) => table(rows, "\t"),
  spaces: (rows) => table(rows, "   "),
  semicolons: (rows) => table(rows, ";"),
  "semicolons and decimal commas": (rows) => `sep=;\n${table(rows, ";", comma, ";;\r\n")}`,
  "tabs and decimal commas": (rows) => table(rows, "\t", comma),
  "quoted decimal commas": (rows) => table(rows, ",", (value) => `"${comma(value)}"`),
  "a byte-order mark": (rows) => `\ufeff${table(rows)}`,
  "UTF-16": (rows) => utf16(`\ufeff${table(rows, "\t", String, "\r\n")}`),
  "UTF-16, big-endian and unmarked": (rows) => utf16(table(rows)).swap16(),
  "carriage returns, and none at the end": (rows) => table(rows, ",", String, "\r").trimEnd(),
  comments: (rows) => `# made today, 12 May\n% a, b\n${table(rows, " ", String, " ! fine\n// more\n")}`,
  "a title in a code page": (rows) =>
    Buffer.from(`Densit\xe9, run 12\n-----\n2024-01-05\n\n${table(rows)}\x1a`, "latin1"),
  "empty rows and columns": (rows) =>
    `,,,,\n${table(
      rows.map((row) => ["", ...row, ""]),
      ",",
      String,
      "\n,,,,\n \n",
    )}`,
  Fortran: (rows) => `   4   3\n${table(rows, "", fortran)}`,
  "thousands in points": (rows) => table(rows, ";", comma).replace("1234", "1.234"),
  "thousands in spaces": (rows) => table(rows, ";", comma).replace("1234", "1\u00a0234"),
  "typeset minus signs": (rows) => table(rows).replaceAll("-", "\u2212"),
};

describe.each(Object.entries(SPELLINGS))("with %s", (_, spell) => {
  test("a matrix reads the same", async () =>
    expect(await read(spell(ROWS))).toMatchObject({ values: FIELD, nx: 4, ny: 3, x: undefined }));
  test("points read the same", async () =>
    expect(await read(spell(POINTS))).toMatchObject({
      values: FIELD,
      nx: 4,
      x: { extent: [0, 2] },
      y: { extent: [-1.5, 1.5] },
    }));
});

const numbered = (rows, from) => rows.map((row, k) => [k + from, ...row]);
const labelled = ROWS.map((row, j) => [Y[j], ...row]);
test.each([
  ["names over a matrix", table([["a", "b", "c", "d"], ...ROWS]), false],
  ["pandas' labels", table([["", 0, 1, 2, 3], ...numbered(ROWS, 0)]), false],
  ["R's labels", table([['"V1"', '"V2"', '"V3"', '"V4"'], ...numbered(ROWS, 1)], " "), false],
  ["coordinates round a matrix", table([["", ...X], ...labelled], "\t"), true],
  ["those, with y falling", table([["y\\x", ...X], ...labelled.toReversed()]), true],
  ["those, with x down the side", table([["x\\y", ...Y], ...X.map((x, i) => [x, ...ROWS.map((row) => row[i])])]), true],
  ["points in any order", table(POINTS.toSorted((a, b) => a[2] - b[2])), true],
  [
    "columns in another order",
    table([["rho", "Y (m)", "X [m]"], ["kg", "m", "m"], ...POINTS.map((point) => point.toReversed())]),
    true,
  ],
  [
    "names in a comment",
    `# y x f\n${table(
      POINTS.map(([x, y, f]) => [y, x, f]),
      " ",
    )}`,
    true,
  ],
  ["numbered points", table([["", "x", "v", "f"], ...numbered(POINTS, 0)]), true],
  ["a count above the names", `12\nx y f\n${table(POINTS, " ")}`, true],
  [
    "indices for coordinates",
    table([["i", "j", "f"], ...POINTS.map((point, k) => [(k % 4) + 1, (k >> 2) + 1, point[2]])]),
    false,
  ],
])("%s", async (_, text, isPlaced) => {
  const { values, nx, x } = await read(text);
  expect([values, nx, x?.extent]).toEqual([FIELD, 4, isPlaced ? [0, 2] : undefined]);
});

test("one dimension, as a run of values or with x", async () => {
  expect(await read("1\n2.5\n3\n")).toMatchObject({ values: Float64Array.of(1, 2.5, 3), nx: 3, ny: 1 });
  expect(await read("x,f\n5,1\n3,2.5\n1,3\n")).toMatchObject({
    values: Float64Array.of(3, 2.5, 1),
    ny: 1,
    x: { extent: [0, 6] },
  });
});

test.each([(x) => x.toFixed(4), (x) => x.toPrecision(6), Math.fround, String])(
  "rounded coordinates give back their domain (%#)",
  async (round) => {
    const text = table(Array.from({ length: 64 }, (_, i) => [String(round(((i + 0.5) * TAU) / 64)), 1]));
    expect((await read(text)).x.extent).toEqual([0, TAU]);
  },
);

const wrapped = (width) =>
  table(
    Array.from({ length: Math.ceil(12 / width) }, (_, k) => [...FIELD.subarray(k * width, (k + 1) * width)]),
    " ",
  );
const sized = { nx: 4, ny: 3 };
test.each([
  [wrapped(5), sized, /line 3 has 2 numbers.*layout = "flat"/, { layout: "flat" }, FIELD],
  [wrapped(6), sized, /6 to a line.*layout = "flat"/, { layout: "flat" }, FIELD],
  [table([[0, 1, 2, 3], ...ROWS]), {}, /first row.*labels = "top"/, { labels: "top" }, FIELD],
  [table([[0, 1, 2, 3], ...ROWS]), {}, /could be coordinates/, sized, FIELD],
  [table(POINTS.map((point) => [...point, 7])), {}, /which column.*variable = 4/, { variable: 3 }, FIELD],
  [
    table([["x", "y", "u", "v"], ...POINTS.map((point) => [...point, 7])]),
    {},
    /3 \(u\), 4 \(v\)/,
    { variable: "u" },
    FIELD,
  ],
  [table(X.map((_, i) => ROWS.map((row) => row[i]))), sized, /layout = "matrix"/, { transpose: true }, FIELD],
  [`0.01\n${table(ROWS)}`, {}, /line 1 has 1 numbers.*skip = 1/, { skip: 1 }, FIELD],
  ["1,5\n2,25\n", {}, /one number or two/, { decimal: "," }, [1.5, 2.25]],
  ["1,234\t5\t6\t7\n", {}, /decimals or thousands/, { decimal: "." }, [1234, 5, 6, 7]],
  ["1.234;5;6;7\n", {}, /decimals or thousands/, { decimal: "," }, [1234, 5, 6, 7]],
])("an ambiguous file names the setting that settles it (%#)", async (text, options, message, remedy, values) => {
  expect((await failure(() => read(text, options))).message).toMatch(message);
  expect([...(await read(text, { ...options, ...remedy })).values]).toEqual([...values]);
});

describe("as other programs write a 6 x 5 field", () => {
  const [xs, ys] = [
    [0.5, 1.5, 2.5, 3.5, 4.5, 5.5],
    [20.5, 21.5, 22.5, 23.5, 24.5],
  ];
  const rows = ys.map((y) => xs.map((x) => x + 100 * y + 0.25));
  const flat = rows.flat();
  const yxf = ys.flatMap((y, j) => xs.map((x, i) => [y, x, rows[j][i]]));
  const sided = (side) => rows.map((row, j) => [side[j], ...row]);
  const lines = (width) =>
    table(
      Array.from({ length: Math.ceil(30 / width) }, (_, k) => flat.slice(k * width, (k + 1) * width)),
      " ",
    );
  const expectField = async (text, options, extent) => {
    const { values, nx, y } = await read(text, options);
    expect([[...values], nx, y?.extent]).toEqual([flat, 6, extent]);
  };

  test.each([
    ["pandas, sorted", table([["", "y", "x", "f"], ...numbered(yxf, 0).toSorted((a, b) => a[2] - b[2])])],
    [
      "pandas, with numbers for names",
      table([
        ["", 0, 1, 2],
        ...numbered(
          yxf.map(([y, x, f]) => [x, y, f]),
          0,
        ).toReversed(),
      ]),
    ],
    ["names with other separators", `# y x f\n${table(yxf)}`],
    ["and the reverse", `# columns: y, x, f\n# a\n# b\n# c\n# d\n# e\n${table(yxf, " ")}`],
    ["Tecplot", `VARIABLES = "Y", "X", "F"\nZONE I=6, J=5, F=POINT\n${table(yxf, " ")}`],
    ["northings and eastings", table([["northing", "easting", "q"], ...yxf])],
    [
      "gnuplot's table",
      table(
        yxf.map(([y, x, f]) => [x, y, f, "i"]),
        " ",
      ),
    ],
    ["longitude down the side", table([["lon", ...ys], ...xs.map((x, i) => [x, ...rows.map((row) => row[i])])])],
    ["R, with coordinates for names", table([xs.map((x) => `"${x}"`), ...sided(ys.map((y) => `"${y}"`))], " ")],
    ["y beside named columns", table([["y", ...xs.map((_, i) => `c${i}`)], ...sided(ys).toReversed()])],
    ["y beside columns named for x", table([["", ...xs.map((x) => `x=${x}`)], ...sided(ys)])],
    [
      "an ESRI grid",
      `ncols 6\nnrows 5\nxllcorner 0\nyllcorner 20\ncellsize 1\nNODATA_value -9999\n${table(rows.toReversed(), " ")}`,
    ],
  ])("%s", (_, text) => expectField(text, {}, [20, 25]));

  test.each([1, 2, 3, 4, 6])("Fortran, with its sizes and %i values to a line", async (width) => {
    for (const options of [{}, { nx: 6, ny: 5, layout: "flat" }])
      await expectField(`6 5\n${lines(width)}`, options, undefined);
  });

  test.each([
    [table([[0, ...xs], ...sided(ys)]), "both", [20, 25]],
    [table(sided([0, 1, 2, 3, 4])), "side", undefined],
    [table([xs, ...rows]), "top", undefined],
  ])("labels that nothing marks are asked about (%#)", async (text, labels, extent) => {
    expect((await failure(() => read(text))).message).toContain(`labels = "${labels}"`);
    await expectField(text, { labels }, extent);
    await expectField(text, { nx: 6, ny: 5 }, extent);
    expect((await read(text, { labels: "none" })).values.length).toBeGreaterThan(30);
  });

  test("a line, from pandas or Fortran", async () => {
    const [line] = rows;
    for (const text of [
      table([
        ["", 0],
        ...numbered(
          line.map((f) => [f]),
          0,
        ),
      ]),
      table([["", 0], ...line.map((f, i) => [xs[i], f])]),
      `6\n${line.join("\n")}`,
      table([["x", "f", "u"], ...line.map((f, i) => [xs[i], f, 1])]),
    ])
      expect([...(await read(text, text.startsWith("x") ? { variable: "f" } : {})).values]).toEqual(line);
    expect((await failure(() => read(`0\n${line.join("\n")}`))).message).toMatch(/labels = "top"/);
    expect([...(await read(" 1.951E-01-1.654E-01-2.000E+00 0.5\n")).values]).toEqual([0.1951, -0.1654, -2, 0.5]);
  });
});

test("flipY puts the first row at the top", async () =>
  expect((await read(table(ROWS.toReversed()), { flipY: true })).values).toEqual(FIELD));

const spoilt = (j, i, cell) => table(ROWS.with(j, ROWS[j].with(i, cell)));
test.each([
  ["", /empty/],
  ["just words\n", /no line of numbers/],
  [spoilt(1, 2, ""), /line 2, column 3 is empty/],
  [spoilt(2, 1, "#N/A"), /line 3, column 2 is "#N\/A"/],
  [spoilt(0, 1, "NaN"), /line 1, column 2 is "NaN"/],
  [spoilt(0, 1, "l.5"), /line 1, column 2 is "l.5"/],
  [spoilt(0, 0, "O.5"), /line 1, column 1 is "O.5"/],
  [table(ROWS.with(0, ["", 1, 3, 2])), /line 1 has 3 numbers/],
  [spoilt(1, 1, "0x10"), /"0x10"/],
  [spoilt(1, 1, "1e999"), /not a finite number/],
  [spoilt(1, 1, "12%"), /"12%"/],
  [table(ROWS).slice(0, -10), /line 3 has 2 numbers.*cut short/],
  [`4 4\n${table(ROWS, " ")}`, /sizes 4 and 4/],
  [table(POINTS.toSpliced(5, 1)), /none at x = 0.75, y = 0/],
  [table([...POINTS, POINTS[0]]), /two at x = 0.25, y = -1/],
  [table(POINTS).replaceAll("1.75,", "1.95,"), /not evenly spaced.*from 1.25 to 1.95/],
  [Buffer.from(FIELD.buffer), /neither text/],
  ["MATLAB 5.0 MAT-file, Platform", /writematrix/],
  [Buffer.from([0x80, 4, 0x95]), /pickle/],
  [`1${",".repeat(2 ** 21)}1`, /over 1048576 cells/],
  [spoilt(2, 2, `${"1".repeat(1e6)}.${"1".repeat(1e6)}x`), /line 3, column 3/],
  ["word\n".repeat(2000), /first 1000 lines/],
  [Buffer.alloc(2 ** 25 + 2 ** 21, "1"), /a line of over/],
])("a bad file is refused, and the message says where (%#)", async (content, message) => {
  expect((await failure(() => read(content, { name: "f.csv" }))).message).toMatch(
    new RegExp(`^Cannot read f.csv: .*${message.source}`),
  );
});

test("any matrix, in any spelling, comes back with its bits", async () => {
  const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const matrix = fc
    .integer({ min: 1, max: 6 })
    .chain((nx) => fc.array(fc.array(number, { minLength: nx, maxLength: nx }), { minLength: 1, maxLength: 6 }));
  const plain = Object.keys(SPELLINGS).filter((name) => !/Fortran|thousands/.test(name));
  await fc.assert(
    fc.asyncProperty(matrix, fc.constantFrom(...plain), async (rows, name) => {
      const options = { nx: rows[0].length, ny: rows.length, decimal: name.includes("decimal") ? "," : "." };
      expect([...(await read(SPELLINGS[name](rows), options)).values]).toEqual(rows.flat());
    }),
    { seed: 6, numRuns: 1000 },
  );
});

test("mangled text is refused or finite, and never crashes the reader", async () => {
  const random = randomFrom(6);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const samples = Object.values(SPELLINGS).flatMap((spell) => [
    spell(ROWS),
    spell(POINTS),
    spell([["", ...X], ...labelled]),
  ]);
  let refused = 0;
  for (let trial = 0; trial < 5000; trial++) {
    const bytes = [...Buffer.from(pick(samples))];
    for (let k = 0; k <= trial % 4; k++)
      bytes.splice(
        random() * bytes.length,
        pick([0, 1, 1, 30]),
        ...Buffer.from(pick(["", ",", ";", "\n", '"', " ", "-", ".", "e", "#", "9", "x"])),
      );
    const field = await read(bytes).catch((error) => void expect(error.name, error.stack).toBe("SemilagError"));
    if (field) expect([field.values.length, field.values.every(Number.isFinite)]).toEqual([field.nx * field.ny, true]);
    else refused++;
  }
  expect(refused).toBeGreaterThan(1000);
});
