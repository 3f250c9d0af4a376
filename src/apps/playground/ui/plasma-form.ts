// A plasma's part of the settings: its electric field, and its species.
import { isPhaseSpace } from "../../../problem/axes.js";
import { OPERATORS } from "../../../problem/plasma.js";
import { NO_COLLISIONS } from "../edits.js";
import type { Setup } from "../setup.js";
import { box, button, element } from "./dom.js";
import { type Kind, SettingBox } from "./setting-box.js";

export interface PlasmaActions {
  edit(setting: string, text: string): void;
  /** Adds one, or removes the one that is named. */
  changeSpecies(removed?: string): void;
}

/** `usual` is what an empty box stands for. */
type Entry = readonly [setting: string, label: string, usual?: string, kind?: Kind];

const ELECTRIC: readonly Entry[] = [
  ["external", "External field", "0", "formula"],
  ["coupling", "Coupling", "1"],
  ["background", "Background charge", "neutral"],
  ["potential", "End potentials", "0, 0"],
  ["boltzmann.temperature", "Boltzmann electrons' T", "none"],
];
const PARTICLES: readonly Entry[] = [
  ["charge", "Charge", "1"],
  ["mass", "Mass", "1"],
  ["collisions.operator", "Collisions", NO_COLLISIONS, [NO_COLLISIONS, ...OPERATORS]],
  ["collisions.frequency", "Their frequency"],
  ["edges.left", "In at the left", "0"],
  ["edges.right", "In at the right", "0"],
  ["source", "Source", "0", "formula"],
];
const NAMED: readonly Entry[] = [
  ["initial", "Initial values", "", "formula"],
  ["axes.vx.n", "Nodes along v", "shared"],
  ["axes.vx.range", "v from, to", "shared"],
  ...PARTICLES,
];

export class PlasmaForm {
  readonly root = box("stack");
  private readonly own = new Map<string, { readonly box: SettingBox; readonly usual?: string }>();
  /** Those of the species that it has boxes for. */
  private names: string | undefined;

  constructor(private readonly actions: PlasmaActions) {}

  /** Each with the setting that it edits. */
  boxes(): [string, SettingBox][] {
    const all = [...this.own].map(([setting, { box: own }]: [string, { box: SettingBox }]): [string, SettingBox] => [
      setting,
      own,
    ]);
    return this.root.hidden ? [] : all;
  }

  show(setup: Setup): void {
    const [{ species }, textOf] = [setup, setup.texts()];
    this.root.hidden = !isPhaseSpace(setup.model?.axes ?? []);
    if (String(species) !== this.names) this.build(species);
    for (const [setting, { box: own, usual }] of this.own) own.show(textOf(setting), usual);
  }

  private build(species: readonly string[]): void {
    const { actions } = this;
    this.own.clear();
    const named = species.map((name: string): HTMLElement => {
      const remove = button(`Remove ${name}`, (): void => actions.changeSpecies(name));
      return this.group(
        `Species ${name}`,
        `species.${name}.`,
        NAMED,
        ...(species.length > 1 ? [box("row wide", remove)] : []),
      );
    });
    this.names = String(species);
    this.root.replaceChildren(
      ...(species.length > 0 ? named : [this.group("Particles", "", PARTICLES)]),
      box(
        "row",
        button("Add species", (): void => actions.changeSpecies()),
      ),
      this.group("Electric field", "electric.", ELECTRIC),
    );
  }

  private group(title: string, prefix: string, entries: readonly Entry[], ...more: HTMLElement[]): HTMLElement {
    const roots = entries.map(([name, label, usual, kind]: Entry): HTMLElement => {
      const own = new SettingBox(label, kind, (text: string): void => this.actions.edit(prefix + name, text));
      this.own.set(prefix + name, { box: own, usual });
      return own.root;
    });
    return element("fieldset", {}, element("legend", {}, title), ...roots, ...more);
  }
}
