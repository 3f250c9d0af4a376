import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { describe, expect, test } from "vitest";
import { cases } from "../../../src/index.js";
import { readTable } from "../../support/cli.js";
import { CLI, json, root, scratchFolder, semilag } from "../../support/helpers.js";

describe("run", () => {
  test("draws the field the right way up, with a colour bar", () => {
    const folder = scratchFolder();
    json(
      ["run", "translation", "--t-end", "0", "--set", "initial=(x > pi && y > pi) - 0.5", "--out", ".", "--json"],
      folder,
    );
    const { data, width, height, channels } = decode(readFileSync(join(folder, "final.png")));
    const hue = (x, y) => {
      const pixel = channels * (Math.round(y * height) * width + Math.round(x * width));
      return Math.sign(Math.round((data[pixel] - data[pixel + 2]) / 50));
    };
    expect([hue(0.7, 0.25), hue(0.3, 0.25), hue(0.7, 0.7), hue(0.84, 0.12), hue(0.84, 0.85)]).toEqual([
      1, -1, -1, 1, -1,
    ]);
  });

  test("passes every flag on", () => {
    const folder = scratchFolder();
    const flags =
      "--nx 12 --ny 14 --t-end pi/10 --dt 0.01 --method flux --interpolation linear --reconstruction linear --order 3";
    json(
      `run landau-strong ${flags} --quadrature opt4 --tracing 2 --limiter none --threads 2 --set alpha=1/4 --set grid.y=[-4,4] --diagnostics-every 0.1 --out . --json`,
      folder,
    );
    const { settings, summary } = JSON.parse(readFileSync(join(folder, "run.json"), "utf8"));
    expect(settings).toMatchObject({
      grid: { nx: 12, ny: 14, y: [-4, 4] },
      parameters: { alpha: 0.25 },
      scheme: { interpolation: "linear", reconstruction: "linear", order: 3, quadrature: "opt4", tracing: 2 },
      time: { end: Math.PI / 10, dt: 0.01 },
    });
    expect(summary.threads).toBe(2);
    expect(readTable(join(folder, "diagnostics.csv")).map(({ step }) => step)).toEqual([0, 10, 20, 30, 32]);
  });

  test("never overwrites unasked", () => {
    const folder = scratchFolder();
    const run = (flags) => semilag(`run step-1d --nx 20 --t-end 0.1${flags}`, folder);
    expect([run("").status, run("").status, run(" --no-output").status]).toEqual([0, 0, 0]);
    expect(readdirSync(join(folder, "runs"))).toEqual(["step-1d", "step-1d-2"]);
    const table = () => readFileSync(join(folder, "runs/step-1d/diagnostics.csv"), "utf8");
    const before = table();
    expect(run(" --cfl 0.1 --out runs/step-1d")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--overwrite"),
    });
    expect(run(" --set initial=1/0 --out runs/step-1d --overwrite").status).toBe(2);
    expect(table()).toBe(before);
    expect(run(" --cfl 0.1 --out runs/step-1d --overwrite").status).toBe(0);
    expect(table()).not.toBe(before);
  });

  test("shows a progress bar on a terminal only", () => {
    const pretend = "data:text/javascript,process.stderr.isTTY = true";
    const args = [CLI, "run", "translation", "--no-output"];
    expect(spawnSync(process.execPath, ["--import", pretend, ...args], { encoding: "utf8" }).stderr).toMatch(
      /\r.*% {2}t = /,
    );
    expect(semilag(args.slice(1)).stderr).toBe("");
  });
});

describe("configs", () => {
  const finalOf = (name, content, flags = "") => {
    const folder = scratchFolder();
    writeFileSync(join(folder, name), content);
    return json(`run ${name} --nx 16 --t-end 0.1 --no-output --json${flags}`, folder).final;
  };

  test.each(["two-stream", "rotation", "swirl"])("%s, printed as TOML or JSON, runs as the case does", (name) => {
    const { final } = json(`run ${name} --nx 16 --t-end 0.1 --no-output --json`);
    expect(finalOf("mine.toml", semilag(`cases ${name}`).stdout)).toEqual(final);
    expect(finalOf("mine.json", semilag(`cases ${name} --json`).stdout)).toEqual(final);
  });

  test("read the same however an editor saved them", () => {
    const text = 'case = "landau-weak"\n# \u03b1 is the amplitude\n[parameters]\nalpha = 0.2\n';
    const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
    const expected = finalOf("a.toml", text);
    for (const content of [`\ufeff${text.replaceAll("\n", "\r\n")}`, utf16, Buffer.from(utf16).swap16()])
      expect(finalOf("a.TOML", content)).toEqual(expected);
  });
});

test("--version, --help and cases", () => {
  expect(semilag("--version").stdout.trim()).toBe(JSON.parse(readFileSync(join(root, "package.json"), "utf8")).version);
  for (const command of [
    "",
    "run ",
    "resume ",
    "plot ",
    "init ",
    "inspect ",
    "serve ",
    "sweep ",
    "cases ",
    "stability ",
    "converge ",
    "reproduce ",
    "bench ",
  ]) {
    expect(semilag(`${command}--help`)).toMatchObject({ status: 0, stdout: expect.stringContaining("Example") });
  }
  const listed = semilag("cases").stdout.trim().split("\n").slice(1);
  expect(listed.map((line) => line.split(" ")[0])).toEqual(Object.keys(cases));
});

test("stability gives one scheme or the table, with pictures", () => {
  const folder = scratchFolder();
  expect(json("stability --quadrature opt4 --order 7 --out one --json", folder)).toMatchObject({
    maxStableCfl: 1.22,
    defaultCfl: 0.8,
    exactSpaceCfl: expect.closeTo(4.8126, 4),
  });
  expect(semilag("stability --method large-step --no-output").stdout).toMatch(/no limit/);
  expect(readdirSync(join(folder, "one"))).toEqual(["amplification.png", "imaginary-axis.png", "region.png"]);
  expect(
    json(["stability", "--quadrature", '{"nodes":[0,1],"weights":[0.5,0.5]}', "--no-output", "--json"]).maxStableCfl,
  ).toBe(1.52);
  expect(
    json("stability --no-output --json").rules.find(({ quadrature }) => quadrature === "simpson").maxStableCfl[4],
  ).toBe(2.91);
});

test("converge measures the order, with an exact solution or without", () => {
  expect(json("converge translation --nx 80 --ny 80 --json")).toMatchObject({
    reference: "exact",
    rows: [{ nx: 20, order: null }, {}, { nx: 80, order: expect.closeTo(5, 0) }],
  });
  const inTime = json(
    "converge landau-strong --nx 64 --t-end 0.4 --tracing 1 --refine time --dt 0.02 --levels 3 --json",
  );
  expect(inTime).toMatchObject({ reference: "successive", rows: [{}, {}, { dt: 0.005, order: expect.closeTo(2, 0) }] });
});
