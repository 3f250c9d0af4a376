// The boxes of one field's terms, folded away until it has any.
import { SIDES, type SideName } from "../../../problem/axes.js";
import { QUANTITIES } from "../../../problem/terms.js";
import { box, element } from "./dom.js";
import { type Kind, SettingBox } from "./setting-box.js";

type Entry = readonly [setting: string, label: string, kind?: Kind];

const TERMS: readonly Entry[] = [
  ["source", "Source", "formula"],
  ["diffusion", "Diffusion or viscosity"],
  ["quantity", "Quantity", QUANTITIES],
  ["hyperdiffusion.coefficient", "Hyperdiffusion"],
  ["hyperdiffusion.power", "Its power"],
  ["forcing.spectrum", "Forcing spectrum"],
  ["forcing.power", "Forcing power"],
  ...SIDES.map((side: SideName): Entry => [`edges.${side}`, `Value at the ${side}`]),
];

export class TermsForm {
  readonly root: HTMLDetailsElement;
  /** By the setting that each edits. */
  readonly boxes: ReadonlyMap<string, SettingBox>;
  private hadAny = false;

  /** `prefix` begins the path of each of the field's settings. */
  constructor(prefix: string, edit: (setting: string, text: string) => void) {
    this.boxes = new Map(
      TERMS.map(([name, label, kind]: Entry): [string, SettingBox] => [
        prefix + name,
        new SettingBox(label, kind, (text: string): void => edit(prefix + name, text)),
      ]),
    );
    const roots = [...this.boxes.values()].map(({ root }: SettingBox): HTMLElement => root);
    this.root = element(
      "details",
      { class: "terms wide" },
      element("summary", {}, "Diffusion, sources and edges"),
      box("boxes", ...roots),
    );
  }

  /** Returns whether any is set. */
  show(textOf: (setting: string) => string | undefined): boolean {
    for (const [setting, own] of this.boxes)
      own.show(textOf(setting), setting.endsWith("quantity") ? QUANTITIES[0] : "");
    const hasAny = [...this.boxes.keys()].some(textOf);
    if (hasAny !== this.hadAny) this.root.open ||= hasAny;
    this.hadAny = hasAny;
    return hasAny;
  }
}
