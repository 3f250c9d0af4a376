// The tracers' part of the settings.

import { MOST_TRACERS } from "../../../config/schema.js";
import { LIMITER_NAMES } from "../../../problem/problem.js";
import type { Setup } from "../setup.js";
import type { Tracer } from "../tracers.js";
import { box, button, element } from "./dom.js";
import { type Kind, SettingBox } from "./setting-box.js";
import { TermsForm } from "./terms-form.js";

export interface TracerActions {
  edit(setting: string, text: string): void;
  addTracer(): void;
  removeTracer(key: string): void;
}

interface Row {
  readonly root: HTMLElement;
  readonly remove: HTMLElement;
  readonly terms: TermsForm;
  readonly boxes: Readonly<Record<"name" | "limiter" | "initial", SettingBox>>;
}

export class TracerForm {
  readonly root: HTMLElement;
  private readonly rows = new Map<string, Row>();
  private readonly list = box("stack wide");
  private readonly add = button("Add tracer", (): void => this.actions.addTracer());
  private readonly note = element("span", { class: "note" });

  constructor(private readonly actions: TracerActions) {
    const foot = box("row wide", this.add, this.note);
    this.root = element("fieldset", {}, element("legend", {}, "Tracers"), this.list, foot);
  }

  /** Each with the setting that it edits. */
  boxes(): [string, SettingBox][] {
    return [...this.rows].flatMap(([key, { boxes, terms }]: [string, Row]): [string, SettingBox][] => [
      ...Object.entries(boxes).map(([part, own]: [string, SettingBox]): [string, SettingBox] => [
        `fields.${key}.${part}`,
        own,
      ]),
      ...terms.boxes,
    ]);
  }

  show(setup: Setup): void {
    const { model, tracers, carriedTracers } = setup;
    const [takesTracers, textOf] = [model?.takesTracers === true, setup.texts()];
    // Rows that stay are left in place, so that they keep the focus.
    const keys = [...this.rows.keys()];
    let kept = 0;
    for (const key of keys) {
      if (key === carriedTracers[kept]?.key) kept++;
      else this.removeRow(key);
    }
    for (const { key, name } of carriedTracers) {
      const { root, remove, boxes, terms } = this.rows.get(key) ?? this.addRow(key);
      root.ariaLabel = `Tracer ${name}`;
      remove.ariaLabel = remove.title = `Remove ${name}`;
      boxes.name.show(name);
      boxes.limiter.show(textOf(`fields.${key}.limiter`), LIMITER_NAMES[0]);
      boxes.initial.show(textOf(`fields.${key}.initial`));
      terms.show(textOf);
    }
    this.root.hidden = !takesTracers && tracers.length === 0;
    this.list.hidden = carriedTracers.length === 0;
    this.add.hidden = !takesTracers;
    this.add.disabled = tracers.length >= MOST_TRACERS;
    const names = tracers.map(({ name }: Tracer): string => name).join(", ");
    this.note.textContent = !takesTracers
      ? `This model carries no tracers. Set aside until you choose one that does: ${names}.`
      : this.add.disabled
        ? `A run carries ${MOST_TRACERS} at most.`
        : tracers.length === 0
          ? "A field that the flow carries."
          : "";
  }

  private addRow(key: string): Row {
    const boxFor = (part: string, label: string, kind?: Kind): SettingBox =>
      new SettingBox(label, kind, (text: string): void => this.actions.edit(`fields.${key}.${part}`, text));
    const boxes = {
      name: boxFor("name", "Name"),
      limiter: boxFor("limiter", "Limiter", LIMITER_NAMES),
      initial: boxFor("initial", "Initial values", "formula"),
    };
    const onRemove = (): void => {
      this.actions.removeTracer(key);
      this.add.focus();
    };
    const remove = button("\u00d7", onRemove, { class: "remove" });
    const terms = new TermsForm(`fields.${key}.`, (setting: string, text: string): void =>
      this.actions.edit(setting, text),
    );
    const parts = [boxes.name.root, boxes.limiter.root, boxes.initial.root, terms.root, remove];
    const row = {
      root: this.list.appendChild(element("fieldset", { class: "tracer" }, ...parts)),
      remove,
      boxes,
      terms,
    };
    this.rows.set(key, row);
    return row;
  }

  private removeRow(key: string): void {
    const row = this.rows.get(key);
    this.rows.delete(key);
    row?.root.remove();
  }
}
