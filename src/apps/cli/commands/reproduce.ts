import type { Command } from "commander";
import { checkConfig } from "../../../config/schema.js";
import { valueFromText } from "../../../config/setting-text.js";
import { brief } from "../../../support/errors.js";
import type { Chapter, Comparison, Effort, Exhibit } from "../../paper/exhibit.js";
import type { FinishedChapter } from "../../paper/report.js";
import { addOutputOptions, type OutputFlags, OutputFolder } from "../output/output-folder.js";
import { note, print, printJson, progressBar } from "../terminal.js";
import { VERSION } from "../version.js";

const REPORT = "report.html";

interface ReproduceFlags extends OutputFlags {
  readonly quick?: boolean;
  readonly threads?: string;
}

type Check = Comparison & { readonly exhibit: string };

async function workThrough(chapters: readonly Chapter[], effort: Effort): Promise<FinishedChapter[]> {
  const showProgress = progressBar();
  const count = chapters.flatMap(({ exhibits }: Chapter): Chapter["exhibits"] => exhibits).length;
  const finished: FinishedChapter[] = [];
  let done = 0;
  for (const chapter of chapters) {
    const exhibits: Exhibit[] = [];
    for (const make of chapter.exhibits) {
      showProgress(done++ / count, (): string => chapter.title);
      exhibits.push(await make(effort));
    }
    finished.push({ title: chapter.title, exhibits });
  }
  return finished;
}

/** Takes the chapters as an argument, so that tests can see a wrong number fail. */
export async function reproduce(contents: readonly Chapter[], flags: ReproduceFlags): Promise<boolean> {
  const { threads = "auto" } = checkConfig({
    threads: flags.threads === undefined ? undefined : valueFromText(flags.threads),
  });
  const quick = flags.quick === true;
  const folder = await OutputFolder.claim(flags, "paper", [REPORT]);
  const started = performance.now();
  const chapters = await workThrough(contents, { quick, threads });
  const seconds = (performance.now() - started) / 1000;
  const checks = chapters
    .flatMap(({ exhibits }: FinishedChapter): readonly Exhibit[] => exhibits)
    .flatMap(({ title, comparisons }: Exhibit): Check[] =>
      comparisons.map((each: Comparison): Check => ({ exhibit: title, ...each })),
    );
  const failures = checks.filter(({ passes }: Check): boolean => !passes);
  const passes = failures.length === 0;
  const summary = `${checks.length - failures.length} of ${checks.length} numbers are within tolerance.`;
  const scope = quick
    ? " This is the quick report: figures are on grids half as fine or less, and the 1D tables stop early."
    : "";
  folder?.write(
    REPORT,
    (await import("../../paper/report.js")).reportHtml(
      chapters,
      summary,
      passes,
      `Made by semilag ${VERSION} in ${brief(seconds, 2)} s.${scope}`,
    ),
  );
  for (const { exhibit, label, ours, reference, criterion } of failures)
    note(`out of tolerance: ${exhibit}, ${label}: ${ours} against ${reference}, wanted ${criterion}`);
  if (flags.json) printJson({ passes, quick, seconds, report: folder && `${folder.path}/${REPORT}`, checks });
  else print(summary, ...(folder ? [`Wrote ${folder.path}/${REPORT}`] : []));
  return passes;
}

export function addReproduceCommand(program: Command): void {
  const command = program
    .command("reproduce")
    .description("work out the paper's tables and figures, as an HTML report")
    .option("--quick", "coarser figures and shorter tables")
    .option("--threads <n>", "a number, or auto");
  addOutputOptions(command)
    .addHelpText(
      "after",
      "\nIt exits with 1 if a number is out of tolerance.\n\nExample:\n  semilag reproduce --quick --out paper",
    )
    .action(async (flags: ReproduceFlags): Promise<void> => {
      if (!(await reproduce((await import("../../paper/contents.js")).CHAPTERS, flags))) process.exitCode = 1;
    });
}
