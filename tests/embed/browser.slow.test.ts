import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectAnimation, ISOLATED, OTHER_ENTRIES, openPage, serveFolder } from "../support/browser.js";
import { root } from "../support/helpers.js";
import { blankPage, creating } from "../support/pages.js";

test("it works under a policy with no eval and no blob: workers", async (context) => {
  const page = await blankPage(
    context,
    { ...ISOLATED, "Content-Security-Policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" },
    true,
  );
  expect(await page.evaluate(creating({ case: "rotation" }, "sim.step().then(() => sim.threads)"))).toEqual([1]);
  expect(await page.evaluate(OTHER_ENTRIES())).toMatch(/^WORKER_FAILED.*workerUrl/);
  expect(await page.evaluate(OTHER_ENTRIES({ workerUrl: "/dist/worker-script.js" }))).toEqual([1.2, 3]);
});

test.for([
  ["a policy that forbids wasm", { "Content-Security-Policy": "script-src 'self'" }, ""],
  [
    "no SIMD",
    {},
    "{ const { compile } = WebAssembly; WebAssembly.compile = (bytes) => compile(bytes.map((byte) => (byte === 0x7b ? 0 : byte))); }",
  ],
  ["no WebAssembly", {}, "delete globalThis.WebAssembly"],
])("an engine with %s gets a clear message", async ([, headers, crippling], context) => {
  const page = await blankPage(context, headers, true);
  await page.evaluate(`${crippling}; 0`);
  expect(await page.evaluate(creating({ case: "swirl" }))).toMatch(
    /^UNSUPPORTED.*WebAssembly with SIMD.*wasm-unsafe-eval/,
  );
});

test("run() lets the page draw, and a timer can stop it", async (context) => {
  const page = await blankPage(context);
  const stopped =
    "new Promise((done) => { const c = new AbortController(); requestAnimationFrame(() => setTimeout(() => c.abort())); sim.run({ signal: c.signal }).catch((error) => done(error.code)); })";
  expect(await page.evaluate(creating({ case: "swirl", time: { end: 1e3 } }, stopped))).toEqual(["ABORTED"]);
});

test("a simulation runs inside a page's own worker", async (context) => {
  const page = await blankPage(context);
  const script = `import { createSimulation } from "\${location.origin}/dist/index.js"; const sim = await createSimulation({ case: "translation" }); await sim.run(); postMessage(sim.time);`;
  const start = `new Worker(URL.createObjectURL(new Blob([\`${script}\`], { type: "text/javascript" })), { type: "module" })`;
  expect(await page.evaluate(`new Promise((done) => { ${start}.onmessage = ({ data }) => done(data); })`)).toBe(1.2);
});

test("drawField puts y upward, and zero in the middle of a signed field's colours", async (context) => {
  const page = await blankPage(context);
  const drawn = await page.evaluate(`import("/dist/canvas.js").then(({ drawField }) => {
    const canvas = new OffscreenCanvas(9, 9);
    const scale = drawField(canvas, [-2, 0, 0, 1], { nx: 2, ny: 2 });
    const { data } = canvas.getContext("2d").getImageData(0, 0, 2, 2);
    return [scale, [0, 4, 8, 12].map((k) => Math.sign(Math.round((data[k] - data[k + 2]) / 30)) + 0)];
  })`);
  expect(drawn).toEqual([{ low: -2, high: 2, map: "diverging" }, [0, 1, -1, 0]]);
});

test("drawField names the argument at fault", async (context) => {
  const page = await blankPage(context);
  const messages = await page.evaluate(`import("/dist/canvas.js").then(({ drawField }) =>
    [[Promise.resolve([1]), { nx: 1, ny: 1 }], [[1, 2, 3], { nx: 2, ny: 2 }], [[1, 2], { nx: 2 }]].map((rest) => {
      try { drawField(new OffscreenCanvas(9, 9), ...rest); } catch ({ message }) { return message; }
    }))`);
  expect(messages).toEqual(
    [/a Promise.*await/, /is 3.*2 x 2 = 4/, /^grid is/].map((each) => expect.stringMatching(each)),
  );
});

test("the example page is short, and runs", async (context) => {
  expect(readFileSync(join(root, "examples/page.html"), "utf8").split("\n").length).toBeLessThan(30);
  const page = await openPage(context);
  await page.goto(`${(await serveFolder(root)).origin}/examples/page.html`);
  await expectAnimation(page);
});
