import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { earlierFinalFiles, plotsAmong, tagOf } from "../../../src/apps/cli/output/field-files.js";
import { cases, measureConvergence } from "../../../src/index.js";
import { formatConfig, loadFiles, readConfig, readField } from "../../../src/io/index.js";
import { failure, json, open, python, root, scratchFolder, semilag, transport } from "../../support/helpers.js";

const fields = {
  dye: { initial: "100*(x > 0)", limiter: "bounds", exact: { period: 1.5 } },
  θ: { initial: "sin(y)" },
} as const;
const FIXTURE = join(root, "tests/fixtures/folder-v2");
const textOf = (...path) => readFileSync(join(...path), "utf8");
const valuesIn = async (path, options?) => (await readField(readFileSync(path), options)).values;

test("a run gives each tracer by name, with the library's values", async (context) => {
  const folder = scratchFolder();
  // One name differs from another only in case, one from the main field's, and one is a coordinate's elsewhere.
  const more = { Θ: { initial: "cos(y)" }, F: { initial: 2 }, lat: { initial: "y" } };
  const config = { case: "swirl", grid: { nx: 12, ny: 10 }, fields: { ...fields, ...more } } as const;
  writeFileSync(join(folder, "c.toml"), formatConfig(config));
  const summary = json("run c.toml --out . --json", folder);
  const sim = await open(config);
  const names = Object.keys(config.fields);
  const initial = names.map((name) => sim.diagnostics(name));
  await sim.run();
  expect(summary.fields).toEqual(
    Object.fromEntries(names.map((name, k) => [name, { initial: initial[k], final: sim.diagnostics(name) }])),
  );
  expect(JSON.parse(textOf(folder, "run.json"))).toMatchObject({ format: 2, summary });

  const table = textOf(folder, "diagnostics.csv").trim().split("\n");
  const rowAt = (k) => Object.fromEntries(table[0].split(",").map((name, n) => [name, table.at(k).split(",")[n]]));
  expect(rowAt(2).dye_errorL1).toBe("");
  for (const name of names) {
    for (const [key, value] of Object.entries(sim.diagnostics(name)))
      expect(rowAt(-1)[`${name}_${key}`]).toBe(key === "supplied" ? undefined : `${value}`);
    expect(await valuesIn(join(folder, `final-${name === "Θ" ? "Θ-2" : name}.npy`))).toEqual(sim.field(name));
  }
  expect(readdirSync(folder).filter((file) => file.endsWith(".png"))).toHaveLength(6);

  const initialFile = { file: "result.nc", time: -1 };
  const again = await loadFiles(
    {
      case: "swirl",
      initial: initialFile,
      fields: Object.fromEntries(names.map((name) => [name, { initial: initialFile }])),
    },
    (path) => readFileSync(join(folder, path)),
  );
  expect(again.initial).toEqual(sim.field());
  for (const name of names) expect(again.fields[name].initial, name).toEqual(sim.field(name));

  const { document } = parseHTML(textOf(folder, "report.html"));
  const players = [...document.querySelectorAll(".player")];
  expect(players).toHaveLength(5);
  expect(players[0].textContent).toMatch(/100.*dye/s);
  expect(players[1].textContent).not.toContain("100");
  expect(textOf(folder, "report.html")).toMatch(/The tracer θ.*θ: mass \+ outflow/s);

  const script = `
import xarray as xr, numpy as np, json
d = xr.open_dataset("result.nc", engine="netcdf4")
assert (d["\\u03b8"][-1] == np.load("final-\\u03b8.npy")).all() and (d.f[-1] == np.load("final.npy")).all()
assert abs(d["\\u0398"][0] - np.cos(d.y)).max() < 1e-15
assert abs(d.dye.mean(["x", "y"]) * 4 * np.pi**2 / d.dye_mass - 1).max() < 1e-14
assert np.isnan(d.dye_errorL1[1]) and d.dye_errorL1[-1] > 0
assert (xr.open_dataset("result.nc", engine="scipy").dye == d.dye).all()
print(json.dumps([d.dye.dims, d.dye_l1.long_name, d.semilag_format]))`;
  expect(JSON.parse(python(context, script, folder))).toEqual([["time", "y", "x"], "integral of |dye|", 2]);
});

test("a folder of format 2 goes on as an unbroken run does, and leaves nothing stale", async () => {
  const folder = scratchFolder();
  const kept = join(folder, "kept");
  cpSync(FIXTURE, kept, { recursive: true });
  expect(semilag("resume kept --t-end 1.5", folder).stdout).toMatch(/Tracers: dye, θ\n.*dye_errorL1.*θ_mass/s);
  const sim = await open({ ...JSON.parse(textOf(FIXTURE, "run.json")).config, time: { end: 1.5 } });
  for (let time = 0; time <= 6; time++) {
    await sim.run({ until: time / 4 });
    for (const variable of ["f", "dye", "θ"])
      expect(await valuesIn(join(kept, "result.nc"), { variable, time })).toEqual(sim.field(variable));
  }

  const plotsOf = (name) => [
    `field-${name}-000.png`,
    `animation-${name}.gif`,
    ...["mass", "l1", "l2"].map((drift) => `drift-${name}-${drift}.png`),
  ];
  expect(json("plot kept --frames 1 --field θ --json", folder).files).toEqual(plotsOf("θ"));
  expect(semilag("plot kept --field dy", folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("The fields are f, dye, θ."),
  });

  cpSync(join(kept, "final.npy"), join(kept, "final-mine.npy"));
  json("run swirl --nx 8 --ny 8 --t-end 0.1 --out kept --overwrite --json", folder);
  expect(readdirSync(kept).filter((file) => file.startsWith("final-"))).toEqual(["final-mine.npy"]);
  expect(readdirSync(join(kept, "plots"))).toEqual([]);
  expect(JSON.parse(textOf(kept, "run.json")).format).toBe(1);
});

test("only a field's own files are taken for stale", () => {
  const own = ["field-000.png", "growth.png", "drift-l1.png", "field-b-000.png", "drift-b-l1.png", "animation-b.gif"];
  const twin = ["field-B-2-000.png", "field-B-2-001.png", "animation-B-2.gif"];
  const files = [...own, ...twin, "animation-old.gif", "notes.png"];
  expect(plotsAmong(files)).toEqual([...own, ...twin]);
  expect(plotsAmong(files, ["", "-b"])).toEqual(twin);
  const settings = { fields: { σ: {}, ς: {}, Σ: {} } } as never;
  expect(["f", "σ", "ς", "Σ"].map((name) => tagOf(name, settings))).toEqual(["", "-σ", "-ς-2", "-Σ-3"]);
  const folder = scratchFolder();
  writeFileSync(join(folder, "run.json"), JSON.stringify({ settings: { fields: { "/../mine": {} } } }));
  expect(earlierFinalFiles(folder)).toEqual([]);
});

test("a text file's column is chosen by the tracer's name", async () => {
  const text = Buffer.from("x,b,B,Ink\n0.25,1,3,5\n0.75,2,4,6\n");
  const tracer = { initial: { file: "a.csv" } };
  const config = await loadFiles({ case: "step-1d", fields: { B: tracer, b: tracer, INK: tracer } }, () => text);
  expect(Object.values(config.fields).map(({ initial }) => initial[0])).toEqual([3, 1, 5]);
});

test("convergence is measured for the field that is named", async () => {
  const wave = { initial: "sin(2*x)", exact: "sin(2*(x - t))" };
  const base = { grid: { nx: 32, ny: 1 }, initial: "cos(x)" };
  const config = transport({ ...base, fields: { wave } }) as never;
  const alone = await measureConvergence(transport({ ...base, ...wave }) as never, { levels: 2 });
  const { reference, rows } = await measureConvergence(config, { levels: 2, field: "wave" });
  expect(reference).toBe("exact");
  expect(rows[1].errorL1).toBeCloseTo(alone.rows[1].errorL1, 12);
  expect((await failure(() => measureConvergence(config, { field: "ink" }))).message).toContain("are f, wave.");
});

test("a commented config has a table for each tracer, or else a hint where the model takes them", () => {
  const given = { ...fields, ink: { initial: { file: "a.nc", time: -1 } } };
  const text = formatConfig({ case: "swirl", fields: given });
  expect(text).toContain('[fields."θ"]');
  expect(readConfig(Buffer.from(text)).fields).toEqual(given);
  expect(formatConfig(cases["shear-layer"].config)).toContain("# [fields.dye]");
  expect(formatConfig(cases["two-stream"].config)).not.toContain("[fields");
});
