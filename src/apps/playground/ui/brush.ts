// Painting on a field, by pointer or by keyboard.
import { box, element, labelled, select } from "./dom.js";
import type { FieldView, Picture, Place } from "./field-view.js";

const KEY_STEP = 0.04;
const ARROWS: Readonly<Record<string, Place>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

export interface BrushTarget {
  /** Holds the field still, and returns it to be painted on in place. */
  begin(view: FieldView): Picture | undefined;
  end(picture: Picture): void;
}

export class Brush {
  private readonly ink = select(
    [
      ["high", "The highest value"],
      ["low", "The lowest value"],
    ],
    (): void => {},
  );
  private readonly size = element("input", { type: "range", min: 0.02, max: 0.2, step: 0.01, value: 0.06 });
  readonly root = box(
    "row",
    labelled("Ink", this.ink),
    labelled("Brush size", this.size),
    element("span", { class: "muted" }, "Drag, or use the arrow keys and Enter. The result starts again from t = 0."),
  );

  constructor(private readonly target: BrushTarget) {
    this.root.hidden = true;
  }

  attach(view: FieldView): void {
    const { canvas } = view;
    let stroke: { picture: Picture; last: Place } | undefined;
    canvas.addEventListener("pointerdown", (event: PointerEvent): void => {
      const picture = this.root.hidden || event.button !== 0 ? undefined : this.target.begin(view);
      if (picture === undefined) return;
      canvas.setPointerCapture(event.pointerId);
      stroke = { picture, last: view.placeOf(event) };
      this.paint(view, picture, stroke.last, stroke.last);
    });
    canvas.addEventListener("pointermove", (event: PointerEvent): void => {
      if (stroke === undefined) return;
      this.paint(view, stroke.picture, stroke.last, view.placeOf(event));
      stroke.last = view.placeOf(event);
    });
    canvas.addEventListener("lostpointercapture", (): void => {
      if (stroke) this.target.end(stroke.picture);
      stroke = undefined;
    });
    canvas.addEventListener("keydown", (event: KeyboardEvent): void => this.onKey(view, event));
    canvas.addEventListener("blur", (): void => {
      view.cursor = undefined;
      view.draw();
    });
  }

  private onKey(view: FieldView, event: KeyboardEvent): void {
    if (this.root.hidden || !(event.key in ARROWS || event.key === "Enter")) return;
    event.preventDefault();
    const [move, from] = [ARROWS[event.key] ?? [0, 0], view.cursor ?? [0.5, 0.5]];
    const moved = (k: number): number => Math.min(1, Math.max(0, from[k] + KEY_STEP * move[k]));
    view.cursor = [moved(0), moved(1)];
    const picture = event.key === "Enter" ? this.target.begin(view) : undefined;
    if (picture === undefined) return void view.draw();
    this.paint(view, picture, view.cursor, view.cursor);
    this.target.end(picture);
  }

  /** Blends toward the ink, softly, so that the grid resolves the stroke. On a line the ink is the pointer's height. */
  private paint(view: FieldView, picture: Picture, from: Place, to: Place): void {
    const { values, grid, scale } = picture;
    const { nx, ny } = grid;
    const share = ny === 1 ? Math.min(1, Math.max(0, (to[1] - 0.05) / 0.9)) : Number(this.ink.value === "high");
    const ink = scale.low + share * (scale.high - scale.low);
    const radius = Number(this.size.value);
    const across = (x: number): number => ((x - from[0]) * view.aspect) / radius;
    const up = (y: number): number => (ny === 1 ? 0 : (y - from[1]) / radius);
    const [endX, endY] = [across(to[0]), up(to[1])];
    const length = endX * endX + endY * endY || 1;
    for (let j = 0; j < ny; j++) {
      const y = up((j + 0.5) / ny);
      if (y < Math.min(0, endY) - 2 || y > Math.max(0, endY) + 2) continue;
      for (let i = 0; i < nx; i++) {
        const x = across((i + 0.5) / nx);
        const along = Math.min(1, Math.max(0, (x * endX + y * endY) / length));
        const distance = (x - along * endX) ** 2 + (y - along * endY) ** 2;
        if (distance < 4) values[j * nx + i] += (ink - values[j * nx + i]) * (1 - distance / 4) ** 4;
      }
    }
    view.draw(picture);
  }
}
