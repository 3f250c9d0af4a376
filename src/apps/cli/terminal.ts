// What the command prints. Results go to stdout; progress and warnings go to stderr.
import { closeSync } from "node:fs";
import { isatty } from "node:tty";

const BAR_WIDTH = 28;
const REDRAW_MS = 80;
let isBarShowing = false;
let isSilent = false;
const heldWarnings: string[] = [];

/** For the processes and threads of a job that another speaks for. */
export function silence(isOn: boolean): void {
  isSilent = isOn;
}

/** A terminal may close, and a reader such as `head` may leave early. The files still get written. */
export function outliveReaders(): void {
  const terminals = [0, 1, 2].filter(isatty);
  process.stderr.on("error", (): void => {});
  process.stdout.on("error", ({ code, message }: NodeJS.ErrnoException): void => {
    if (code === "EPIPE" || (code === "EIO" && terminals.includes(1))) return;
    note(`error: Could not write to stdout (${message}). Check where it is sent.`);
    process.exitCode ??= 1;
  });
  // As it ends, Node 20 restores each terminal's settings, and dumps core if one that is still open has hung up.
  process.on("exit", (): void => {
    for (const descriptor of terminals) if (!isatty(descriptor)) closeSync(descriptor);
  });
}

/** Text from a file may hold codes that a terminal would obey. */
function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]/gu,
    (code: string): string => `\\u${code.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** For commands that are offered to be pasted. */
export function shellWord(text: string, platform: NodeJS.Platform = process.platform): string {
  const path = text.startsWith("-") ? `./${text}` : text;
  // cmd knows only double quotes, which no name may hold there. A backslash before the last would escape it.
  if (platform === "win32") return /^[\w./\\:-]+$/.test(path) ? path : `"${path.replace(/\\+$/, "/")}"`;
  return /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

function clearProgress(): void {
  if (isBarShowing) process.stderr.write("\r\x1b[K");
  isBarShowing = false;
}

export function note(message: string): void {
  clearProgress();
  if (!isSilent) process.stderr.write(`${printable(message)}\n`);
}

export function takeWarnings(): string[] {
  return heldWarnings.splice(0);
}

export function warn(message: string): void {
  if (isSilent) heldWarnings.push(message);
  note(`warning: ${message}`);
}

export function print(...lines: string[]): void {
  clearProgress();
  if (!isSilent) process.stdout.write(`${printable(lines.join("\n"))}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value));
}

/** Returns a function that redraws a progress bar, on a terminal only. */
export function progressBar(): (fraction: number, label: () => string) => void {
  const started = performance.now();
  let drawn = -Infinity;
  return (fraction: number, label: () => string): void => {
    if (isSilent || !process.stderr.isTTY || performance.now() - drawn < REDRAW_MS) return;
    drawn = performance.now();
    const bar = "\u2588".repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "\u2591");
    const left = fraction > 0.01 ? `, ${Math.ceil(((drawn - started) * (1 - fraction)) / fraction / 1000)} s left` : "";
    const line = `${bar} ${String(Math.floor(100 * fraction)).padStart(3)}%  ${label()}${left}`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    isBarShowing = true;
  };
}

/** Columns of text: the first `leftColumns` flush left, and the rest flush right. */
export function formatTable(rows: readonly (readonly string[])[], leftColumns = 1): string {
  const width = (column: number): number =>
    Math.max(...rows.map((row: readonly string[]): number => row[column]?.length ?? 0));
  const pad = (cell: string, column: number): string =>
    column < leftColumns ? cell.padEnd(width(column)) : cell.padStart(width(column));
  return rows.map((row: readonly string[]): string => row.map(pad).join("  ").trimEnd()).join("\n");
}
