// The buttons that take a run away.
import { MAIN_FIELD } from "../../problem/problem.js";
import type { Engine, Player, PlayerListener } from "./player.js";
import type { Setup } from "./setup.js";
import { box, button, download, element } from "./ui/dom.js";
import type { RunDisplay } from "./ui/run-display.js";

/** These hold one field, and are named after it if it is a tracer. */
const ONE_FIELD = ["png", "npy"];

type Maker = (engine: Engine) => Promise<Blob | Uint8Array | string>;

export function downloadButtons(
  player: Player,
  listener: PlayerListener,
  display: RunDisplay,
  setup: () => Setup,
): HTMLElement {
  /** The picture and the config outlast a blow-up, and the state does not. */
  const offer = (label: string, extension: string, needs: "isAccepted" | "isOpen", make: Maker): HTMLElement =>
    button(label, async (): Promise<void> => {
      await player.settle();
      if (!player[needs]) return void listener.warned("There is nothing to download until the error is mended.");
      try {
        // After a blow-up the picture stays, whichever field is chosen.
        const [{ name }, { field }] = [setup(), display];
        const stem = name.replace(/\.\w+$/, "").replace(/[^\w-]+/g, "-");
        const suffix = field !== MAIN_FIELD && ONE_FIELD.includes(extension) ? `-${field}` : "";
        download(`${stem}${suffix}.${extension}`, await player.ask(make));
      } catch (error) {
        listener.failed(error);
      }
    });
  const picture = (): Promise<Blob> =>
    new Promise((resolve: (blob: Blob) => void): void => display.views[0].canvas.toBlob(resolve as BlobCallback));
  return box(
    "row",
    element("h3", {}, "Download"),
    offer("PNG", "png", "isAccepted", picture),
    offer(".npy", "npy", "isOpen", (engine: Engine): Promise<Uint8Array> => engine.call("npy", setup().shownField)),
    offer("Checkpoint", "semilag", "isOpen", (engine: Engine): Promise<Uint8Array> => engine.call("checkpoint")),
    offer(
      "Config",
      "toml",
      "isAccepted",
      (engine: Engine): Promise<string> => engine.call("toml", setup().config(), setup().caveat),
    ),
  );
}
