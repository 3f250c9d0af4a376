import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { needProgram, root, solve } from "./helpers.js";

const ISOLATED = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
const PAGES = {
  "/plain": {},
  "/isolated": ISOLATED,
  "/no-workers": { ...ISOLATED, "Content-Security-Policy": "script-src 'self' 'wasm-unsafe-eval'; worker-src 'none'" },
};

async function serveLibrary() {
  const server = createServer(({ url }, response) => {
    const isScript = url === "/index.js";
    response.writeHead(200, { "Content-Type": isScript ? "text/javascript" : "text/html", ...PAGES[url] });
    response.end(isScript ? readFileSync(`${root}/dist/index.js`) : "<!doctype html><title>test</title>");
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

test("a browser gives Node's bits, on threads where the page may share memory", async (context) => {
  const executablePath = needProgram(context, ["chromium", "chromium-browser", "google-chrome"], process.env.CHROMIUM);
  const origin = await serveLibrary();
  const browser = await chromium.launch({
    executablePath,
    args: ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const runOn = async (path, config) => {
    await page.goto(origin + path);
    return page.evaluate(`(async () => {
      const warnings = [];
      const sim = await (await import("/index.js")).createSimulation(${JSON.stringify(config)}, { onWarning: (text) => warnings.push(text) });
      await sim.run();
      return { threads: sim.threads, warnings, field: [...sim.field()] };
    })()`);
  };

  for (const name of ["swirl", "landau-strong", "kelvin-helmholtz", "shear-layer"]) {
    const config = { case: name, grid: { nx: 48, ny: 40 }, time: { end: 1 } };
    const field = [...(await solve(config)).field];
    expect(await runOn("/isolated", { ...config, threads: 2 })).toEqual({ threads: 2, warnings: [], field });
    expect(await runOn("/plain", { ...config, threads: 2 })).toEqual({
      threads: 1,
      warnings: [expect.stringContaining("cross-origin-isolated")],
      field,
    });
  }
  expect(await runOn("/no-workers", { case: "rotation", time: { end: 0.01 } })).toMatchObject({
    threads: 1,
    warnings: [],
  });
});
