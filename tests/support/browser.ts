import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { needProgram, solve } from "./helpers.js";

export const ISOLATED = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
const TYPES = { ".js": "text/javascript", ".css": "text/css", ".png": "image/png" };

let browser: Awaited<ReturnType<typeof chromium.launch>> | undefined;
afterAll(() => browser?.close());

/** A page in Chromium. The test fails if anything reaches its console as an error, unless that `mayFail`. */
export async function openPage(context, options = {}, mayFail = false) {
  const executablePath = needProgram(context, ["chromium", "chromium-browser", "google-chrome"], process.env.CHROMIUM);
  const args = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
  browser ??= await chromium.launch({ executablePath, args });
  const page = await browser.newPage(options);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  onTestFinished(async () => {
    await page.close();
    if (!mayFail) expect(errors).toEqual([]);
  });
  return page;
}

/** A plain static host. `/blank` is an empty page, and `routes` has handlers for other addresses. */
export async function serveFolder(folder, headers = {}, routes = {}) {
  const requests = [];
  const server = createServer((request, response) => {
    const { url } = request;
    if (url in routes) return routes[url](request, response);
    const path = join(folder, url);
    if (url === "/favicon.ico") return response.writeHead(204).end();
    if (url !== "/blank" && !existsSync(path)) return response.writeHead(404).end();
    requests.push(url);
    response.writeHead(200, { "Content-Type": TYPES[extname(url)] ?? "text/html", ...headers });
    response.end(url === "/blank" ? "<!doctype html><title>test</title>" : readFileSync(path));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { origin: `http://127.0.0.1:${server.address().port}`, requests };
}

/** For the examples: the clock moves on, and the canvas shows a field. */
export async function expectAnimation(page) {
  await expect
    .poll(async () => Number((await page.locator("output").textContent()).slice(4)), { timeout: 60_000 })
    .toBeGreaterThan(0.2);
  const shades = await page.evaluate(
    'new Set(new Uint32Array(document.querySelector("canvas").getContext("2d").getImageData(0, 0, 128, 128).data.buffer)).size',
  );
  expect(shades).toBeGreaterThan(50);
}

/** Every model and method, from one array, at sizes that the wasm transforms and that the host does. */
export async function expectNodesBits(evaluate, threads) {
  for (const name of ["swirl", "rotation", "landau-strong", "kelvin-helmholtz", "shear-layer"]) {
    for (const [k, method] of [
      "flux",
      "large-step",
      "advective",
      ...(name === "landau-strong" ? ["split"] : []),
    ].entries()) {
      const grid = k % 2 === 0 ? { nx: 37, ny: 22 } : { nx: 32, ny: 20 };
      const initial = [...(await solve({ case: name, grid, time: { end: 0 } })).field];
      const config = {
        case: name,
        grid,
        initial,
        scheme: { method, splitting: method === "split" ? 4 : 2 },
        time: { end: 1 },
      };
      const there = await evaluate(`(async () => {
        const sim = await (await import("/dist/index.js")).createSimulation(${JSON.stringify({ ...config, threads: 2 })}, { onWarning() {} });
        await sim.run();
        const result = JSON.stringify({ threads: sim.threads, field: [...sim.field()], final: sim.diagnostics() });
        sim.dispose();
        return result;
      })()`);
      const { field, final } = await solve(config);
      expect(there, `${name} by ${method}`).toBe(JSON.stringify({ threads, field: [...field], final }));
    }
  }
}

/** A worker, and the kernels with a memory that grows. */
export const OTHER_ENTRIES = (options = {}) => `(async () => {
  const sim = await (await import("/dist/worker.js")).createWorkerSimulation({ case: "translation", grid: { nx: 20, ny: 20 } }, ${JSON.stringify(options)});
  await sim.run();
  const kernels = await (await import("/dist/kernels.js")).createKernels({ nx: 7 });
  const field = kernels.array().fill(3);
  kernels.list(1e6);
  return [sim.time, kernels.interpolate(field, Float64Array.of(2.5))[0]];
})().catch((error) => error.code + ": " + error.message)`;
