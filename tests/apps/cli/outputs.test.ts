import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { parseHTML } from "linkedom";
import { describe, expect, test } from "vitest";
import { checkWithFiles } from "../../../src/config/file-reference.js";
import { cases } from "../../../src/index.js";
import { configSchema, formatConfig, readConfig } from "../../../src/io/index.js";
import { colourScale, paletteOf } from "../../../src/post/plot/colours.js";
import { failure, json, root, scratchFolder, semilag } from "../../support/helpers.js";

test("the report stands alone, and keeps users' text as text", () => {
  const folder = scratchFolder();
  const name = "<img src=x onerror=alert(1)>&'\"\x1b";
  writeFileSync(join(folder, `${name}.toml`), 'case = "landau-weak"\nexact = "x<y&&y>x"\n[grid]\nnx = 16');
  json(["run", `${name}.toml`, "--out", "out", "--json"], folder);
  const html = readFileSync(join(folder, "out/report.html"), "utf8");
  const { document } = parseHTML(html);
  expect(html).not.toMatch(/NaN|(src|href)="(?!data:)|<img src=x/);
  expect(document.querySelector("h1").textContent).toBe(name);
  expect(document.body.textContent || document.documentElement.textContent).toMatch(
    /Damping rate: measured -0.15.*mass \+ outflow.*entropy.*x<y&&y>x/s,
  );
  expect(document.querySelectorAll("#frames img")).toHaveLength(21);
});

describe("plot", () => {
  test("draws a folder from before there were snapshots", () => {
    const folder = scratchFolder();
    cpSync(join(root, "tests/fixtures/folder-without-snapshots"), folder, { recursive: true });
    expect(json("plot . --json", folder).files).toContain("field-000.png");
    expect(semilag("resume .", folder)).toMatchObject({ status: 2, stderr: expect.stringContaining("semilag run") });
  });

  test("colour maps change evenly in lightness, and centre on zero for signed fields", () => {
    const lightness = (palette, shade) => {
      const [r, g, b] = [...palette.subarray(3 * shade, 3 * shade + 3)].map((c) =>
        c < 11 ? c / 3294.6 : ((c / 255 + 0.055) / 1.055) ** 2.4,
      );
      return 116 * Math.cbrt(0.2126 * r + 0.7152 * g + 0.0722 * b) - 16;
    };
    for (const [map, from, by] of [
      ["sequential", 0, 31],
      ["diverging", 0, 15],
      ["diverging", 255, -15],
    ] as const) {
      const steps = Array.from(
        { length: 8 },
        (_, k) => lightness(paletteOf(map), from + by * (k + 1)) - lightness(paletteOf(map), from + by * k),
      );
      expect(Math.min(...steps) / Math.max(...steps), map).toBeGreaterThan(0.8);
    }
    expect(colourScale([-0.05, 1], [-0.05, 1])).toEqual({ low: -1, high: 1, map: "diverging" });
    expect(colourScale([-0.05, 1], [0, 1]).map).toBe("sequential");
  });
});

describe("configs to start from", () => {
  test.each(Object.keys(cases))("%s comes back from its commented TOML", (name) => {
    const text = formatConfig(cases[name].config);
    expect(readConfig(Buffer.from(text))).toEqual({ version: 1, scheme: {}, ...cases[name].config });
  });

  test("the JSON Schema and the checker know the same settings, and agree on their values", async () => {
    const schema = JSON.parse(readFileSync(join(root, "dist/config.schema.json"), "utf8"));
    const validate = new Ajv().compile(schema);
    const tables = [
      [configSchema, (inner) => inner],
      [schema.definitions.file, (inner) => ({ initial: { file: "a", ...inner } })],
      [schema.properties.fields.additionalProperties, (inner) => ({ fields: { dye: inner } })],
      ...["grid", "velocity", "scheme", "time", "fit", "hyperdiffusion", "forcing", "edges"].map((name) => [
        schema.properties[name],
        (inner) => ({ [name]: inner }),
      ]),
    ];
    const values = [
      -1,
      0,
      1,
      2,
      2.5,
      5,
      11,
      300,
      true,
      "",
      "x",
      ".",
      "auto",
      "open",
      "gl3",
      "flat",
      "swirl",
      [0, "pi"],
      [1, 2, 3],
      {},
      { period: 1 },
      { file: "a" },
      { flux: 1 },
      { spectrum: "K", rms: 2 },
      ["open", "wall"],
      "mixing-ratio",
    ];
    const isAccepted = async (config) => checkWithFiles(config);
    for (const [{ properties }, wrap] of tables) {
      const known = /are (.*)\.$/.exec((await failure(() => isAccepted(wrap({ "?": 1 })))).message)[1].split(", ");
      expect(Object.keys(properties).sort()).toEqual(known.sort());
      for (const config of known.flatMap((name) => values.map((value) => wrap({ [name]: value }))))
        expect(validate(config), JSON.stringify(config)).toBe(await isAccepted(config).then(Boolean, () => false));
    }
    for (const { config } of Object.values(cases)) expect(validate(config)).toBe(true);
  });
});
