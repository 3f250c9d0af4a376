import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { json } from "node:stream/consumers";
import { createProfile } from "@puppeteer/browsers";
import { expect, onTestFinished, test } from "vitest";
import { expectNodesBits, ISOLATED, OTHER_ENTRIES, serveFolder } from "../support/browser.js";
import { needProgram, root, scratchFolder } from "../support/helpers.js";

const REMOTE_PAGE = `<!doctype html><title>test</title><body><script type="module">
  const errors = [];
  globalThis.watch = (view) => {
    view.addEventListener("error", ({ message }) => errors.push(message));
    view.addEventListener("unhandledrejection", ({ reason }) => errors.push(String(reason)));
  };
  watch(window);
  for (let result; ; ) {
    const script = await (await fetch("/next", { method: "POST", body: JSON.stringify({ result, errors }) })).text();
    result = await (async () => (0, eval)(script))().catch((error) => errors.push(String(error)));
  }
</script>`;

/**
 * Opens a page that fetches scripts to run. No driver is used: with one attached, Firefox itself hangs in about one
 * `new Worker` in sixty that is made inside a worker.
 */
async function openFirefox(context, headers) {
  const program = needProgram(context, ["firefox-esr", "firefox"], process.env.FIREFOX);
  const page = new EventEmitter();
  const { origin } = await serveFolder(root, headers, {
    "/remote": (_, response) => response.writeHead(200, { "Content-Type": "text/html", ...headers }).end(REMOTE_PAGE),
    "/next": async (request, response) => page.emit("answer", await json(request), response),
  });
  const profile = scratchFolder();
  await createProfile("firefox", { path: profile, preferences: {} });
  const firefox = spawn(program, ["--headless", "--no-remote", "--profile", profile, `${origin}/remote`], {
    stdio: "ignore",
  });
  const closed = once(firefox, "close");
  onTestFinished(async () => {
    firefox.kill();
    await closed;
  });
  let [answer, waiting] = await once(page, "answer");
  return async (script) => {
    waiting.end(script);
    [answer, waiting] = await once(page, "answer");
    expect(answer.errors).toEqual([]);
    return answer.result;
  };
}

test.for([
  [2, ISOLATED],
  [1, {}],
])("on %i threads Firefox gives Node's bits, and plays the playground", async ([threads, headers], context) => {
  const evaluate = await openFirefox(context, headers);
  await expectNodesBits(evaluate, threads);
  expect(await evaluate(OTHER_ENTRIES())).toEqual([1.2, 3]);
  await evaluate(`new Promise((resolve) => {
    const frame = Object.assign(document.createElement("iframe"), { width: 1000, height: 700 });
    frame.src = "/dist/playground/index.html#case=swirl&time.end=0.2&second.scheme.method=advective";
    frame.onload = () => resolve(watch(frame.contentWindow));
    document.body.append(frame);
  })`);
  await expect
    .poll(() => evaluate('frames[0].document.querySelector("[role=timer]")?.textContent'), { timeout: 60_000 })
    .toBe("t = 0.2000 of 0.2");
  expect(await evaluate("frames[0].crossOriginIsolated")).toBe(threads === 2);
});
