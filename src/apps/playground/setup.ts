// What the visitor has set up: a case or a config, and edits to it as they were typed. A link holds all of it but arrays.
import { CASES } from "../../config/cases.js";
import { mergeConfig, withCase } from "../../config/merge.js";
import { checkConfig } from "../../config/schema.js";
import { configFromSettings, listFromText, valueFromText } from "../../config/setting-text.js";
import { omittedAs, storedConfigOf } from "../../config/stored-config.js";
import type { SimulationConfig } from "../../config/types.js";
import { type KnownModel, MODELS } from "../../physics/models/index.js";
import { brief, invalidSetting, messageOf, SemilagError, show } from "../../support/errors.js";
import type { Saved } from "./engine/dropped.js";

const FIRST_CASE = "two-stream";
const MOST_LINK_CHARACTERS = 100_000;
/** Settings of the second scheme in a comparison start with this. */
export const SECOND = "second.";
const EDITABLE =
  /^(model|initial|parameters\.[^.]{1,64}|(grid|velocity|time|scheme)\.\w{1,20}|second\.(scheme|time)\.\w{1,20})$/;
/** Giving a setting on one side drops those on the other. */
const ALTERNATIVES = [
  [["velocity.u", "velocity.v"], ["velocity.streamFunction"]],
  [["time.cfl"], ["time.dt"]],
];

function without(config: SimulationConfig, setting: string): SimulationConfig {
  const [section, name] = setting.split(".") as [keyof SimulationConfig, string?];
  const others = (table: object | undefined, key: string): object =>
    Object.fromEntries(Object.entries(table ?? {}).filter(([each]: [string, unknown]): boolean => each !== key));
  if (name === undefined) return others(config, section);
  return config[section] === undefined ? config : { ...config, [section]: others(config[section] as object, name) };
}

/** An empty edit leaves a setting to its default. */
function edited(base: SimulationConfig, edits: readonly (readonly [string, string])[]): SimulationConfig {
  const given = edits.filter(([, text]: readonly [string, string]): boolean => text !== "");
  const settings = given.map(([setting, text]: readonly [string, string]): [string, unknown] => [
    setting,
    /^grid\.[xy]$/.test(setting) ? listFromText(text) : valueFromText(text),
  ]);
  const cleared = edits
    .filter((edit: readonly [string, string]): boolean => !given.includes(edit))
    .map(([setting]: readonly [string, string]): string => setting);
  // A cleared setting outdates an exact solution as any other change does.
  const outdated = cleared.some((setting: string): boolean => !/^(time|scheme)\./.test(setting))
    ? ["exact", "fit.theory"]
    : [];
  return mergeConfig([...cleared, ...outdated].reduce(without, base), configFromSettings(settings));
}

function valueAt(config: SimulationConfig, setting: string): unknown {
  const [section, name] = setting.split(".");
  const owner = Reflect.get(config, section);
  return name === undefined ? owner : owner?.[name];
}

function isOwnValues(setting: string, value: unknown): boolean {
  return ArrayBuffer.isView(value) || (Array.isArray(value) && !setting.startsWith("grid."));
}

export interface Painting {
  readonly values: Float64Array;
  readonly grid: { readonly nx: number; readonly ny: number };
}

/** No edit destroys a painting or a checkpoint: each is in force whenever the other settings let it be. */
export class Setup {
  private readonly edits = new Map<string, string>();
  /** With what was typed for the initial field when it was painted. */
  private painting: (Painting & { readonly formula: string | undefined; isReplaced: boolean }) | undefined;

  constructor(
    readonly name: string,
    private readonly base: SimulationConfig,
    private readonly saved?: Saved,
  ) {}

  static ofCase(name: string = FIRST_CASE): Setup {
    checkConfig({ case: name });
    return new Setup(name, CASES[name].config);
  }

  /** A link is anyone's text: only known settings are taken from it, and those are checked as typed ones are. */
  static fromLink(link: URLSearchParams): Setup {
    if (String(link).length > MOST_LINK_CHARACTERS)
      throw new SemilagError(
        "TOO_LARGE",
        `The link is over ${MOST_LINK_CHARACTERS} characters. Share a config file instead.`,
      );
    const text = link.get("config");
    let setup: Setup;
    try {
      setup =
        text === null
          ? Setup.ofCase(link.get("case") ?? undefined)
          : new Setup("Shared set-up", withCase(JSON.parse(text)));
    } catch (error) {
      throw new SemilagError("INVALID_SETTING", `The link is damaged: ${messageOf(error).slice(0, 300)}`);
    }
    for (const [setting, value] of link) {
      if (EDITABLE.test(setting)) setup.edits.set(setting, value);
      else if (!["case", "config", "view"].includes(setting))
        throw new SemilagError("UNKNOWN_SETTING", `The link is damaged: ${show(setting)} is not a setting.`);
    }
    return setup;
  }

  get caseName(): string | undefined {
    return CASES[this.name]?.config === this.base ? this.name : undefined;
  }

  /** Nothing while the setting names no model. */
  get model(): KnownModel | undefined {
    const name = this.edits.get("model") ?? this.base.model;
    return MODELS.find((model: KnownModel): boolean => model.name === name);
  }

  get isComparing(): boolean {
    return this.edits.has(`${SECOND}scheme.method`);
  }

  /** Whether the problem is the case's own, whatever the scheme and the number of nodes. */
  get isCaseItself(): boolean {
    return this.caseName !== undefined && this.changesOnly(/^(time\.|scheme\.|second\.|grid\.n|parameters\.alpha$)/);
  }

  /** Where to start, while nothing but the end time is changed. */
  get checkpoint(): Uint8Array | undefined {
    return this.changesOnly(/^time\.end$/) ? this.saved?.bytes : undefined;
  }

  /** Says so if `config()` starts from a checkpoint's later field. */
  get caveat(): string | undefined {
    const time = this.saved?.standInTime;
    if (!time || this.config().initial !== this.base.initial) return undefined;
    return `The checkpoint lacks the field at t = 0. A config, or a changed set-up, starts at t = 0 from the field saved at t = ${brief(time)}, so it is another run.`;
  }

  get holdsArrays(): boolean {
    const { initial, velocity = {} } = storedConfigOf(this.config());
    return [initial, ...Object.values(velocity)].some(omittedAs);
  }

  link(): URLSearchParams {
    const isKept = (_key: string, value: unknown): unknown => (omittedAs(value ?? undefined) ? undefined : value);
    const start =
      this.caseName === undefined ? ["config", JSON.stringify(storedConfigOf(this.base), isKept)] : ["case", this.name];
    return new URLSearchParams([start, ...this.edits]);
  }

  edit(setting: string, text: string): void {
    for (const sides of ALTERNATIVES) {
      const side = sides.findIndex((names: string[]): boolean => names.includes(setting));
      if (side >= 0 && text !== "") for (const other of sides[1 - side]) this.edits.delete(other);
    }
    if (setting === "model") this.forget("velocity.");
    const [typed, painting] = [text.trim(), setting === "initial" ? this.painting : undefined];
    if (painting) painting.isReplaced = typed !== "";
    // Emptying a box brings back the values that it stood for.
    const isBack = typed === "" && (painting !== undefined || isOwnValues(setting, valueAt(this.base, setting)));
    const kept = isBack ? painting?.formula : typed;
    if (kept === undefined) this.edits.delete(setting);
    else this.edits.set(setting, kept);
  }

  compareAs(other: Setup): void {
    for (const [setting, text] of other.edits) if (setting.startsWith(SECOND)) this.edits.set(setting, text);
  }

  forget(prefix: string): void {
    for (const setting of this.edits.keys()) if (setting.startsWith(prefix)) this.edits.delete(setting);
  }

  paint({ values, grid }: Painting): void {
    this.painting = { values, grid, formula: this.edits.get("initial"), isReplaced: false };
  }

  /** What to show in a setting's box, given `config()`. Nothing where it is an array. */
  textOf(setting: string, config: SimulationConfig): string | undefined {
    const value = valueAt(config, setting);
    if (isOwnValues(setting, value)) return undefined;
    return this.edits.get(setting) ?? (Array.isArray(value) ? value.join(", ") : String(value ?? ""));
  }

  config(): SimulationConfig {
    const config = edited(
      this.base,
      [...this.edits].filter(([setting]: [string, string]): boolean => !setting.startsWith(SECOND)),
    );
    const { painting } = this;
    const { nx, ny = 1 } = config.grid ?? {};
    const isPainted = painting?.isReplaced === false && painting.grid.nx === nx && painting.grid.ny === ny;
    return { ...(isPainted ? mergeConfig(config, { initial: painting.values }) : config), threads: undefined };
  }

  /** One for each pane. The second has the first's problem, and its own scheme and step. */
  configs(): SimulationConfig[] {
    const config = this.config();
    const { initial, velocity = {} } = this.base;
    const arrays = [
      initial === config.initial && initial,
      ...Object.values(velocity).filter((part: unknown): boolean =>
        Object.values(config.velocity ?? {}).includes(part),
      ),
    ];
    for (const size of arrays.some((each: unknown): boolean => typeof each === "object")
      ? (["nx", "ny"] as const)
      : []) {
      const own = this.base.grid?.[size];
      if (config.grid?.[size] !== own)
        throw invalidSetting(
          `grid.${size}`,
          config.grid?.[size],
          `Your own values have ${own} nodes that way. Set it back, or replace them with formulas.`,
        );
    }
    const own = [...this.edits].flatMap(([setting, text]: [string, string]): [string, string][] =>
      setting.startsWith(SECOND) ? [[setting.slice(SECOND.length), text]] : [],
    );
    return this.isComparing
      ? [config, edited({ ...config, scheme: {}, time: { end: config.time?.end } }, own)]
      : [config];
  }

  /** Whether all other settings have their first values, however they were typed meanwhile. */
  private changesOnly(free: RegExp): boolean {
    const config = this.config();
    const isSame = (setting: string): boolean => {
      const [now, first] = [valueAt(config, setting), valueAt(this.base, setting)];
      if (setting.startsWith(SECOND)) return false;
      return now === first || (/^grid\.[xy]$/.test(setting) && String(now) === String(first));
    };
    return ["initial", ...this.edits.keys()].every((setting: string): boolean => free.test(setting) || isSame(setting));
  }
}
