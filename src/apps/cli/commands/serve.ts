import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { invalidSetting, messageOf, SemilagError } from "../../../support/errors.js";
import { print, printJson } from "../terminal.js";

const HOST = "127.0.0.1";
const USUAL_PORT = 8642;
const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".png": "image/png",
};
/** The first two isolate the page, which lets it use threads. */
const HEADERS = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-cache",
};

interface ServeFlags {
  readonly port?: string;
  readonly open: boolean;
  readonly export?: string;
  readonly json?: boolean;
}

/** Every file is read now, so no request ever names a path on the disk. */
function answerFrom(folder: string): (request: IncomingMessage, response: ServerResponse) => void {
  const names = (readdirSync(folder, { recursive: true }) as string[]).filter((name: string): boolean =>
    statSync(join(folder, name)).isFile(),
  );
  const files = new Map(
    names.map((name: string): [string, Buffer] => [`/${name.replaceAll(sep, "/")}`, readFileSync(join(folder, name))]),
  );
  return ({ method, url = "", headers }: IncomingMessage, response: ServerResponse): void => {
    const path = url.split("?")[0].replace(/^\/$/, "/index.html");
    const file = files.get(path);
    // Another site's name may be made to point at this machine.
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(headers.host ?? "")) response.writeHead(403).end("Use localhost.");
    else if (method !== "GET" && method !== "HEAD") response.writeHead(405, { Allow: "GET, HEAD" }).end();
    else if (file === undefined) response.writeHead(404).end("Not found.");
    else
      response
        .writeHead(200, { ...HEADERS, "Content-Type": TYPES[extname(path)] ?? "text/plain; charset=utf-8" })
        .end(file);
  };
}

async function listen(server: Server, given: string | undefined): Promise<void> {
  if (given !== undefined && !(/^\d+$/.test(given) && Number(given) < 65536))
    throw invalidSetting("--port", given, "It must be from 1 to 65535, or 0 for any that is free.");
  try {
    await once(server.listen(Number(given ?? USUAL_PORT), HOST), "listening");
  } catch (error) {
    if (given === undefined) return listen(server, "0");
    throw invalidSetting("--port", given, `That cannot be used (${messageOf(error)}). Choose another.`);
  }
}

function openBrowser(url: string): void {
  const opener = process.platform === "darwin" ? "open" : process.platform === "win32" ? "explorer" : "xdg-open";
  // With no browser to be had, the address has been printed.
  spawn(opener, [url], { stdio: "ignore", detached: true })
    .on("error", (): void => {})
    .unref();
}

function exportTo(destination: string, folder: string): void {
  try {
    if (!existsSync(destination) || readdirSync(destination).length === 0)
      return void cpSync(folder, destination, { recursive: true });
  } catch (cause) {
    throw new SemilagError(
      "WRITE_FAILED",
      `Could not write ${destination} (${messageOf(cause)}). Choose another folder.`,
      { cause },
    );
  }
  throw new SemilagError("OUTPUT_EXISTS", `${destination} is not empty. Name a new folder.`);
}

async function serve(flags: ServeFlags): Promise<void> {
  const folder = fileURLToPath(new URL("playground", import.meta.url));
  if (flags.export !== undefined) {
    exportTo(flags.export, folder);
    return flags.json
      ? printJson({ folder: flags.export })
      : print(`Wrote the playground to ${flags.export}. Any static host can serve it.`);
  }
  const server = (await import("node:http")).createServer(answerFrom(folder));
  await listen(server, flags.port);
  const url = `http://${HOST}:${(server.address() as AddressInfo).port}/`;
  if (flags.json) printJson({ url });
  else print(`The playground is at ${url}`, "Press Ctrl-C to stop.");
  if (flags.open && process.stdout.isTTY) openBrowser(url);
}

export function addServeCommand(program: Command): void {
  program
    .command("serve")
    .description("open the playground in a browser")
    .option("--port <n>", `the port on this machine's loopback (by default ${USUAL_PORT}, or any that is free)`)
    .option("--no-open", "only print the address")
    .option("--export <folder>", "write it as a static site instead")
    .option("--json", "print one JSON object, and nothing else, on stdout")
    .addHelpText("after", "\nExamples:\n  semilag serve\n  semilag serve --export site")
    .action(serve);
}
