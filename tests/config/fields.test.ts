import Ajv from "ajv";
import { expect, test } from "vitest";
import { mergeConfig } from "../../src/config/merge.js";
import { configFromSettings } from "../../src/config/setting-text.js";
import { configSchema } from "../../src/io/index.js";
import { failure, open, transport } from "../support/helpers.js";

const named = (...names) => JSON.parse(`{ ${names.map((name) => `${JSON.stringify(name)}: { "initial": 1 }`)} }`);
const withDye = (dye, more = {}) => transport({ fields: { dye: { initial: "sin(x)", ...dye } }, ...more });

test.each([
  ...["x", "y", "t"].map((name) => [name, /a coordinate/]),
  ...["u", "v", "psi", "time", "step", "mass", "max", "errorL1", "energy", "vL2"].map((name) => [
    name,
    /an output variable/,
  ]),
  ["f", /the main field/],
  ["pi", /a constant/],
  ["rho", /a parameter/],
  ["dye_mass", /a diagnostic of the tracer dye/],
  ...[
    "",
    "2b",
    "_a",
    "a b",
    "a.b",
    "a,b",
    "../a",
    "<b>",
    "a".repeat(33),
    "__proto__",
    "constructor",
    "prototype",
    "true",
    "\u2126",
  ].map((name) => [name, /Rename .*a name is a letter/]),
])("a tracer may not be called %j", async (name, reason) => {
  const error = await failure(() => open({ case: "shear-layer", fields: named(name, "dye") }));
  expect([error.code, error.message]).toEqual(["INVALID_SETTING", expect.stringMatching(reason)]);
});

test("names that clash with nothing are kept, in order", async () => {
  const names = ["T", "b", "B", "θ", "n_e", "CO2", "U", "E"];
  expect(Object.keys((await open(transport({ fields: named(...names) }))).settings.fields)).toEqual(names);
});

test.each([
  [withDye({ initial: undefined }), "fields.dye.initial", /missing/],
  [
    transport({ fields: { dye: { initial: 1 }, dey: { limiter: "none" } } }),
    "fields.dey.initial",
    /Did you mean "dye"/,
  ],
  [withDye({ initial: "sin(q)" }), "fields.dye.initial", /"q"/],
  [withDye({ initial: "1/(x - x)" }), "fields.dye.initial", /at node \(0, 0\)/],
  [withDye({ initial: [1, 2] }), "fields.dye.initial", /2 values.*32 x 32/],
  [withDye({ initial: { file: "dye.npy" } }), "fields.dye.initial", /loadFiles/],
  [withDye({ limitter: "none" }), "fields.dye.limitter", /Did you mean "fields.dye.limiter"/],
  [withDye({ limiter: "positive" }), "fields.dye.limiter", /below zero/],
  [withDye({ limiter: "bounds", bounds: [0, 1] }), "fields.dye.bounds", /Widen/],
  [withDye({ bounds: [-1, 1] }), "fields.dye.bounds", /need fields.dye.limiter = "bounds"/],
  [withDye({ limiter: "bounds" }, { scheme: { method: "advective" } }), "fields.dye.limiter", /"large-step"/],
  [withDye({ limiter: "bounds" }, { velocity: { u: "sin(x)" } }), "fields.dye.limiter", /divergent/],
  [withDye({ background: 1 }), "fields.dye.background", /open edges only/],
  [withDye({ exact: { period: 0 } }), "fields.dye.exact.period", /above zero/],
  [withDye({ exact: "log(-x)" }), "fields.dye.exact", /NaN/],
  [transport({ fields: { dye: "sin(x)" } }), "fields.dye", /a table of settings: initial/],
  [transport({ fields: [{ initial: 1 }] }), "fields", /a table of at most/],
  [{ case: "landau-weak", fields: named("dye") }, "fields", /carries no tracers.*guiding-center/],
])("a bad tracer is refused by its own setting (%#)", async (config, setting, reason) => {
  expect(await failure(() => open(config))).toMatchObject({ setting, message: expect.stringMatching(reason) });
});

test("no tracers, however that is written, is a problem with none", async () => {
  for (const fields of [{}, { dye: undefined }])
    expect((await open({ case: "landau-weak", grid: { nx: 8, ny: 8 }, fields })).settings).not.toHaveProperty("fields");
});

test("a change reaches one setting of one tracer, and drops the exact solutions that it makes untrue", () => {
  const fields = { a: { initial: "x", exact: "x - t", limiter: "bounds" }, b: { initial: "y", exact: { period: 1 } } };
  const exacts = (base, ...settings) =>
    Object.values(mergeConfig({ ...base, fields }, configFromSettings(settings)).fields).map(({ exact }) => exact);
  const [given, induced] = [transport({}), { model: "euler", initial: "x" }];
  expect(
    mergeConfig(
      { fields },
      configFromSettings([
        ["fields.a.initial", 2],
        ["fields.c.initial", 3],
      ]),
    ).fields,
  ).toEqual({
    a: { initial: 2, limiter: "bounds" },
    b: fields.b,
    c: { initial: 3 },
  });
  expect(exacts(given, ["fields.b.initial", 2], ["initial", 2], ["grid.background", 1])).toEqual([
    "x - t",
    { period: 1 },
  ]);
  expect(exacts(given, ["fields.a.background", 2])).toEqual([undefined, { period: 1 }]);
  expect(exacts(given, ["velocity.u", 2])).toEqual([undefined, undefined]);
  expect(exacts(induced, ["initial", 2])).toEqual([undefined, undefined]);
});

test("the JSON Schema takes tracers, and refuses what the library does", () => {
  const isValid = new Ajv().compile(configSchema);
  const dye = { initial: { file: "dye.nc" }, limiter: "bounds", bounds: [0, 1], exact: { period: 1 }, background: 0 };
  const tables = [{ dye, θ: dye }, { "a b": dye }, { dye: { limitter: "none" } }];
  expect(tables.map((fields) => isValid({ fields }))).toEqual([true, false, false]);
});
