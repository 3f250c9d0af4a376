// The settings, each with a place for its own error.

import { methodNames } from "../../../methods/index.js";
import { modelNames } from "../../../physics/models/index.js";
import { BOUNDARIES } from "../../../problem/axes.js";
import { LIMITER_NAMES, WEIGHT_NAMES } from "../../../problem/problem.js";
import type { Settings } from "../../../simulation/types.js";
import { SECOND, type Setup } from "../setup.js";
import { box, element, select } from "./dom.js";

type Control = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;
/** A list is a choice, a "formula" may be long, and anything else is short. */
type Entry = readonly [setting: string, label: string, kind?: readonly string[] | "formula"];

const PROBLEM: readonly Entry[] = [
  ["model", "Model", modelNames()],
  ["time.end", "End time"],
  ["initial", "Initial field", "formula"],
];
const FLOW: readonly Entry[] = [
  ["velocity.u", "Velocity u", "formula"],
  ["velocity.v", "Velocity v", "formula"],
  ["velocity.streamFunction", "Stream function", "formula"],
];
const GRID: readonly Entry[] = [
  ["grid.nx", "Nodes along x"],
  ["grid.ny", "Nodes along y"],
  ["grid.x", "x from, to"],
  ["grid.y", "y from, to"],
  ["grid.boundaryX", "Edges in x", BOUNDARIES],
  ["grid.boundaryY", "Edges in y", BOUNDARIES],
];
const SCHEME: readonly Entry[] = [
  ["scheme.method", "Method", methodNames()],
  ["time.cfl", "CFL number"],
  ["scheme.interpolation", "Interpolation", WEIGHT_NAMES],
  ["scheme.limiter", "Limiter", LIMITER_NAMES],
];

interface Slot {
  readonly root: HTMLElement;
  readonly control: Control;
  readonly error: HTMLElement;
}

export class SettingsForm {
  readonly root: HTMLElement;
  private readonly slots = new Map<string, Slot>();
  private readonly parameters: HTMLElement;
  private readonly flow: HTMLElement;
  private readonly second: HTMLElement;
  private readonly newParameter: Slot;
  private parameterNames = "?";
  private slotsMade = 0;

  constructor(private readonly onEdit: (setting: string, text: string) => void) {
    const group = (title: string, entries: readonly Entry[], prefix = ""): HTMLElement =>
      element(
        "fieldset",
        {},
        element("legend", {}, title),
        ...entries.map(([setting, label, kind]: Entry): HTMLElement => this.slot([prefix + setting, label, kind]).root),
      );
    [this.parameters, this.flow, this.second] = [
      group("Parameters", []),
      group("Flow", FLOW),
      group("Second scheme", SCHEME, SECOND),
    ];
    this.newParameter = this.slot(["parameters", "New parameter"], (text: string): void => {
      const [name, value = "1"] = text.split("=");
      const { control } = this.newParameter;
      [control.value, control.dataset.shown] = ["", ""];
      if (name.trim() !== "") onEdit(`parameters.${name.trim().replaceAll(".", "_").slice(0, 64)}`, value);
    });
    this.newParameter.control.setAttribute("placeholder", "name = 1");
    this.root = box(
      "stack",
      group("Problem", PROBLEM),
      this.parameters,
      this.flow,
      group("Scheme", SCHEME),
      this.second,
      group("Grid", GRID),
    );
  }

  /** `inForce` fills the boxes that are left to their defaults. */
  show(setup: Setup, inForce: readonly Settings[] = []): void {
    const config = setup.config();
    const { parameters = {} } = config;
    this.flow.hidden = !setup.model?.takesVelocity;
    this.second.hidden = !setup.isComparing;
    this.listParameters(Object.keys(parameters).slice(0, 200));
    for (const [setting, { control }] of this.slots) {
      if (setting === "parameters") continue;
      const [section, name] = setting.replace(SECOND, "").split(".");
      const usual = String(Reflect.get(inForce[Number(setting.startsWith(SECOND))] ?? {}, section)?.[name] ?? "");
      const text = setup.textOf(setting, config);
      const shown = control instanceof HTMLSelectElement ? text || usual || control.value : (text ?? "");
      // The visitor may have moved on, and be typing here already.
      const isTyping = control === document.activeElement && control.value !== control.dataset.shown;
      if (!isTyping) control.value = shown;
      control.dataset.shown = shown;
      if (!(control instanceof HTMLSelectElement))
        control.placeholder = text === undefined ? "Your own values. Type a formula to replace them." : usual;
    }
  }

  clearErrors(): void {
    for (const { control, error } of this.slots.values()) {
      control.removeAttribute("aria-invalid");
      error.textContent = "";
    }
  }

  /** Returns false if the setting has no box. */
  showError(setting: string | undefined, message: string): boolean {
    const names = [...this.slots.keys()];
    const slot = this.slots.get(
      names.find((name: string): boolean => name === setting) ??
        names.find((name: string): boolean => name.startsWith(`${setting}.`)) ??
        "",
    );
    if (slot === undefined || slot.root.closest("fieldset")?.hidden) return false;
    slot.control.setAttribute("aria-invalid", "true");
    slot.error.textContent = message;
    return true;
  }

  private listParameters(names: readonly string[]): void {
    if (String(names) === this.parameterNames) return;
    this.parameterNames = String(names);
    for (const [setting, { root }] of this.slots) {
      if (!setting.startsWith("parameters.")) continue;
      root.remove();
      this.slots.delete(setting);
    }
    if (!this.newParameter.root.parentNode) this.parameters.append(this.newParameter.root);
    this.newParameter.root.before(
      ...names.map((name: string): HTMLElement => this.slot([`parameters.${name}`, name]).root),
    );
  }

  private slot([setting, label, kind]: Entry, onEdit = (text: string): void => this.onEdit(setting, text)): Slot {
    const id = `setting-${this.slotsMade++}`;
    const commit = (): void => {
      if (control.value === control.dataset.shown) return;
      control.dataset.shown = control.value;
      onEdit(control.value);
    };
    const typed = { spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
    const control: Control =
      typeof kind === "object"
        ? select(kind, commit)
        : kind
          ? element("textarea", { ...typed, rows: 2 })
          : element("input", { ...typed, type: "text" });
    control.id = id;
    control.setAttribute("aria-describedby", `${id}-error`);
    control.addEventListener("change", commit);
    control.addEventListener("keydown", (event: Event): void => {
      if ((event as KeyboardEvent).key !== "Enter" || typeof kind === "object") return;
      event.preventDefault();
      commit();
    });
    const error = element("p", { id: `${id}-error`, class: "error", role: "alert" });
    const slot = {
      root: box(kind === "formula" ? "setting wide" : "setting", element("label", { for: id }, label), control, error),
      control,
      error,
    };
    this.slots.set(setting, slot);
    return slot;
  }
}
