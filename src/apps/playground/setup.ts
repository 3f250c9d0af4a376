// What the visitor has set up: a case or a config, and edits to it as they were typed. A link holds all of it but arrays.

import { gridIn } from "../../config/axes-form.js";
import { CASES } from "../../config/cases.js";
import { isTable } from "../../config/checks.js";
import { mergeConfig, withCase } from "../../config/merge.js";
import { checkConfig } from "../../config/schema.js";
import { configFromSettings } from "../../config/setting-text.js";
import { omittedAs, storedConfigOf } from "../../config/stored-config.js";
import type { SimulationConfig } from "../../config/types.js";
import { AUTO, methodNamed } from "../../methods/index.js";
import { type KnownModel, MODELS } from "../../physics/models/index.js";
import { type Axis, isPhaseSpace } from "../../problem/axes.js";
import { MAIN_FIELD } from "../../problem/problem.js";
import { brief, invalidSetting, messageOf, SemilagError, show } from "../../support/errors.js";
import {
  arraySettings,
  type Edit,
  edited,
  initialSetting,
  SECOND,
  sizeFor,
  tracerSettings,
  valueAt,
  viscosityFor,
  without,
} from "./edits.js";
import type { Saved } from "./engine/dropped.js";
import { PLASMA_EDITS, withoutSpecies, withSpecies } from "./species.js";
import {
  byName,
  checkTracers,
  halfOfDomain,
  TERM_EDITS,
  TRACER_EDIT,
  type Tracer,
  tracersIn,
  unusedName,
} from "./tracers.js";

const FIRST_CASE = "two-stream";
/** Left to itself, `auto` crosses a case in a dozen steps, which are too few to watch. A plasma's are short anyway. */
const WATCHABLE_CFL = 4;
const MOST_LINK_CHARACTERS = 100_000;
const EDITABLE = new RegExp(
  `^(model|initial|inversion|diagnostics|${TERM_EDITS}|parameters\\.[^.]{1,64}|(grid|velocity|time|scheme)\\.\\w{1,20}|second\\.(scheme|time)\\.\\w{1,20}|${PLASMA_EDITS})$`,
);
/** Giving a setting on one side drops those on the other. */
const ALTERNATIVES = [
  [["velocity.u", "velocity.v"], ["velocity.streamFunction"]],
  [["time.cfl"], ["time.dt"]],
];

export interface Painting {
  readonly values: Float64Array;
  readonly grid: { readonly nx: number; readonly ny: number };
}

interface KeptPainting extends Painting {
  /** What was typed for the field when it was painted. */
  readonly formula: string | undefined;
  isReplaced: boolean;
}

/**
 * No edit destroys a painting or a checkpoint, and no change of model destroys a tracer: each is in force whenever the
 * other settings let it be.
 */
export class Setup {
  private readonly edits = new Map<string, string>();
  /** By the setting that each stands for. */
  private readonly paintings = new Map<string, KeptPainting>();
  private shownKey: string | undefined;

  constructor(
    readonly name: string,
    private readonly base: SimulationConfig,
    private readonly saved?: Saved,
  ) {}

  static ofCase(name: string = FIRST_CASE): Setup {
    checkConfig({ case: name });
    const setup = new Setup(name, CASES[name].config);
    setup.edits.set("scheme.method", AUTO);
    return setup;
  }

  /** A link is anyone's text: only known settings are taken from it, and those are checked as typed ones are. */
  static fromLink(link: URLSearchParams): Setup {
    if (String(link).length > MOST_LINK_CHARACTERS)
      throw new SemilagError(
        "TOO_LARGE",
        `The link is over ${MOST_LINK_CHARACTERS} characters. Share a config file instead.`,
      );
    const text = link.get("config");
    try {
      const setup =
        text === null
          ? Setup.ofCase(link.get("case") ?? undefined)
          : new Setup("Shared set-up", withCase(JSON.parse(text)));
      // A link with settings holds all of them, so one that names no method means the default.
      if ([...link.keys()].some((key: string): boolean => key !== "case" && key !== "view")) setup.edits.clear();
      for (const [setting, value] of link) {
        if (EDITABLE.test(setting) || TRACER_EDIT.test(setting)) setup.edits.set(setting, value);
        else if (!["case", "config", "view", "field"].includes(setting))
          throw new SemilagError("UNKNOWN_SETTING", `${show(setting)} is not a setting.`);
      }
      checkTracers(setup.tracers);
      setup.shownField = link.get("field") ?? MAIN_FIELD;
      return setup;
    } catch (error) {
      throw new SemilagError("INVALID_SETTING", `The link is damaged: ${messageOf(error).slice(0, 300)}`);
    }
  }

  get caseName(): string | undefined {
    return CASES[this.name]?.config === this.base ? this.name : undefined;
  }

  /** Nothing while the setting names no model. */
  get model(): KnownModel | undefined {
    const name = this.edits.get("model") ?? this.base.model;
    return MODELS.find((model: KnownModel): boolean => model.name === name);
  }

  /** All of them, whether or not the model takes them. */
  get tracers(): Tracer[] {
    return tracersIn(this.base, this.edits);
  }

  get carriedTracers(): Tracer[] {
    return this.model?.takesTracers ? this.tracers : [];
  }

  /** The names of a plasma's species, if it has named any. */
  get species(): string[] {
    return Object.keys(this.base.species ?? {});
  }

  /** The name of the field to draw, paint, download and read data into. */
  get shownField(): string {
    const { species } = this;
    if (species.length > 0) return species.find((name: string): boolean => name === this.shownKey) ?? species[0];
    return this.shownTracer?.name ?? MAIN_FIELD;
  }

  set shownField(wanted: string) {
    const tracer = this.tracers.find(({ name }: Tracer): boolean => name === wanted);
    this.shownKey = this.species.includes(wanted) ? wanted : tracer?.key;
  }

  get isComparing(): boolean {
    return this.edits.has(`${SECOND}scheme.method`);
  }

  /** Whether the main field's problem is the case's own, whatever the scheme and the number of nodes. */
  get isCaseItself(): boolean {
    return (
      this.caseName !== undefined &&
      this.changesOnly(
        this.base.source === undefined
          ? /^(time\.|scheme\.|second\.|fields\.|grid\.n|parameters\.alpha$)/
          : /^(time\.|scheme\.|second\.|grid\.n)/,
      )
    );
  }

  /** Where to start, while nothing but the end time is changed. */
  get checkpoint(): Uint8Array | undefined {
    return this.changesOnly(/^time\.end$/) ? this.saved?.bytes : undefined;
  }

  /** Says so if `config()` starts from a checkpoint's later values. */
  get caveat(): string | undefined {
    const time = this.saved?.standInTime;
    if (!time) return undefined;
    const standIns = this.baseArrays().filter((setting: string): boolean => setting.endsWith("initial"));
    if (standIns.length === 0) return undefined;
    const what = standIns.includes("initial") ? "the field" : "a tracer";
    return `The checkpoint lacks ${what} at t = 0. A config, or a changed set-up, starts at t = 0 from the field saved at t = ${brief(time)}, so it is another run.`;
  }

  get holdsArrays(): boolean {
    return arraySettings(this.config()).length > 0;
  }

  link(): URLSearchParams {
    // A tracer or a parameter may itself be named "given".
    const isKept = (_key: string, value: unknown): unknown => (omittedAs(value) === "array" ? undefined : value);
    const start =
      this.caseName === undefined ? ["config", JSON.stringify(storedConfigOf(this.base), isKept)] : ["case", this.name];
    const link = new URLSearchParams([start, ...this.edits]);
    if (this.shownField !== (this.species[0] ?? MAIN_FIELD)) link.set("field", this.shownField);
    return link;
  }

  /** Throws, and changes nothing, if it gives a tracer a name that cannot be used. */
  edit(setting: string, text: string): void {
    const typed = text.trim();
    const [, key, part] = TRACER_EDIT.exec(setting) ?? [];
    if (part === "name") return void this.rename(key, typed);
    for (const sides of ALTERNATIVES) {
      const side = sides.findIndex((names: string[]): boolean => names.includes(setting));
      if (side >= 0 && text !== "") for (const other of sides[1 - side]) this.edits.delete(other);
    }
    if (setting === "model") for (const prefix of ["velocity.", "inversion"]) this.forget(prefix);
    const painting = this.paintings.get(setting);
    if (painting) painting.isReplaced = typed !== "";
    // Emptying a box brings back the values that it stood for.
    const isBack = typed === "" && (painting !== undefined || arraySettings(this.base).includes(setting));
    const kept = isBack ? painting?.formula : typed;
    if (kept === undefined) this.edits.delete(setting);
    else this.edits.set(setting, kept);
  }

  /** Adds one that fills half of `axes`, and shows it. */
  addTracer(axes: readonly Axis[]): void {
    const { tracers } = this;
    const key = unusedName([
      ...Object.keys({ ...this.base.fields, ...this.config().parameters }),
      ...tracers.flatMap((tracer: Tracer): string[] => [tracer.key, tracer.name]),
    ]);
    this.forget(`fields.${key}.`);
    this.edits.delete(`fields.${key}`);
    this.edits.set(`fields.${key}.initial`, halfOfDomain(axes, tracers.length));
    this.shownKey = key;
  }

  removeTracer(key: string): void {
    this.forget(`fields.${key}.`);
    this.paintings.delete(`fields.${key}.initial`);
    if (valueAt(this.base, `fields.${key}`)) this.edits.set(`fields.${key}`, "");
  }

  /** The set-up that follows when a species is added, or when one that is named is removed. */
  withSpeciesChanged(removed?: string): Setup {
    const config = this.config();
    const next = this.withData(this.name, removed ? withoutSpecies(config, removed) : withSpecies(config));
    if (!removed) next.shownField = next.species.at(-1) as string;
    return next;
  }

  forget(prefix: string): void {
    for (const setting of this.edits.keys()) if (setting.startsWith(prefix)) this.edits.delete(setting);
  }

  /** Makes it the shown field's values at t = 0. */
  paint({ values, grid }: Painting): void {
    const setting = initialSetting(this.base, this.shownTracer?.key ?? this.shownField);
    this.paintings.set(setting, { values, grid, formula: this.edits.get(setting), isReplaced: false });
  }

  /** The set-up that follows when a data file has been read into `config()`. */
  withData(name: string, config: SimulationConfig): Setup {
    const time = this.isSlowedToWatch ? { ...config.time, cfl: undefined } : config.time;
    const next = new Setup(name, {
      ...config,
      time,
      fields: config.fields ?? byName(this.keyed().fields, this.tracers),
    });
    for (const [setting, text] of this.edits) if (setting.startsWith(SECOND)) next.edits.set(setting, text);
    next.shownField = this.shownField;
    return next;
  }

  /** What to show in each setting's box. Nothing where it is an array. */
  texts(): (setting: string) => string | undefined {
    const keyed = this.keyed();
    const [config, arrays] = [{ ...keyed, grid: gridIn(keyed) }, arraySettings(keyed)];
    return (setting: string): string | undefined => {
      if (arrays.includes(setting)) return undefined;
      const value = valueAt(config, setting) ?? valueAt(config, viscosityFor(setting).replace(".vx.", ".v."));
      const text = Array.isArray(value)
        ? value.join(", ")
        : isTable(value)
          ? JSON.stringify(value)
          : String(value ?? "");
      return this.edits.get(setting) ?? text;
    };
  }

  config(): SimulationConfig {
    const config = this.keyed();
    return { ...config, fields: byName(config.fields, this.carriedTracers), threads: undefined };
  }

  /** One for each pane. The second has the first's problem, and its own scheme and step. */
  configs(): SimulationConfig[] {
    const config = this.config();
    for (const size of this.baseArrays().length > 0 ? (["nx", "ny"] as const) : []) {
      const [own, now] = [gridIn(this.base)?.[size], gridIn(config)?.[size]];
      if (now !== own)
        throw invalidSetting(
          `grid.${size}`,
          now,
          `Your own values have ${own} nodes that way. Set it back, or replace them with formulas.`,
        );
    }
    if (!this.isComparing) return [config];
    const own = [...this.edits].flatMap(([setting, text]: Edit): Edit[] =>
      setting.startsWith(SECOND) ? [[setting.slice(SECOND.length), text]] : [],
    );
    const second = edited({ ...config, scheme: {}, time: { end: config.time?.end } }, own);
    // The tracers' limiters have no boxes in the second scheme, so a method that would refuse them goes without.
    const refused = methodNamed(second.scheme?.method).conserves
      ? []
      : [...tracerSettings(second, "limiter"), ...tracerSettings(second, "bounds")];
    return [config, refused.reduce(without, second)];
  }

  private get isSlowedToWatch(): boolean {
    const { edits, model } = this;
    const hasStep = Boolean(edits.get("time.cfl") || edits.get("time.dt"));
    return (
      this.caseName !== undefined && edits.get("scheme.method") === AUTO && !hasStep && !isPhaseSpace(model?.axes ?? [])
    );
  }

  private get shownTracer(): Tracer | undefined {
    return this.carriedTracers.find(({ key }: Tracer): boolean => key === this.shownKey);
  }

  private rename(key: string, name: string): void {
    checkTracers(this.tracers.map((tracer: Tracer): Tracer => (tracer.key === key ? { key, name } : tracer)));
    if (name === key) this.edits.delete(`fields.${key}.name`);
    else this.edits.set(`fields.${key}.name`, name);
  }

  /** The config with every tracer, each under its key. */
  private keyed(): SimulationConfig {
    const edits = [...this.edits].filter(
      ([setting]: Edit): boolean => !setting.startsWith(SECOND) && TRACER_EDIT.exec(setting)?.[2] !== "name",
    );
    if (this.isSlowedToWatch) edits.push(["time.cfl", String(WATCHABLE_CFL)]);
    const config = edited(this.base, edits);
    const fits = (grid: Painting["grid"], { nx, ny }: Painting["grid"]): boolean => grid.nx === nx && grid.ny === ny;
    const painted = [...this.paintings].flatMap(
      ([setting, { values, grid, isReplaced }]: [string, KeptPainting]): [string, Float64Array][] =>
        !isReplaced && fits(grid, sizeFor(config, setting)) ? [[setting, values]] : [],
    );
    return mergeConfig(config, configFromSettings(painted));
  }

  /** The settings whose arrays came with the base, and are still in force. */
  private baseArrays(): string[] {
    const config = this.model?.takesTracers ? this.keyed() : without(this.keyed(), "fields");
    return arraySettings(config).filter(
      (setting: string): boolean => valueAt(config, setting) === valueAt(this.base, setting),
    );
  }

  /** Whether all other settings have their first values, however they were typed meanwhile. */
  private changesOnly(free: RegExp): boolean {
    const config = this.keyed();
    const isSame = (setting: string): boolean => {
      const [now, first] = [valueAt(config, setting), valueAt(this.base, setting)];
      if (setting.startsWith(SECOND) || TRACER_EDIT.exec(setting)?.[2] === "name") return false;
      if (setting.endsWith(".limiter")) return (now ?? "none") === (first ?? "none");
      return now === first || (/^grid\.[xy]$/.test(setting) && String(now) === String(first));
    };
    return [...this.paintings.keys(), ...this.edits.keys()].every(
      (setting: string): boolean => free.test(setting) || isSame(setting),
    );
  }
}
