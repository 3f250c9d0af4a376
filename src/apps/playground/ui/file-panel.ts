// Files in, by the picker or by dropping them anywhere on the page.
import { messageOf, SemilagError } from "../../../support/errors.js";
import type { DroppedFile } from "../engine/dropped.js";
import { box, button, element } from "./dom.js";

const MOST_BYTES = 2 ** 29;

export class FilePanel {
  readonly root: HTMLElement;
  private readonly settings = element("input", {
    type: "text",
    id: "file-settings",
    spellcheck: "false",
    placeholder: 'variable = "u", time = 0',
  });
  private readonly error = element("p", { class: "error", role: "alert" });
  private readonly extra = box(
    "setting wide",
    element("label", { for: "file-settings" }, "File settings"),
    this.settings,
  );
  private readonly hint = element("span", { class: "muted" });
  private files: readonly File[] = [];
  private settingsRead = "";

  constructor(private readonly onFiles: (files: DroppedFile[], settings: string) => Promise<void>) {
    const picker = element("input", { type: "file", multiple: "", hidden: "", "aria-label": "Files to open" });
    picker.addEventListener("change", (): void => {
      this.take([...(picker.files ?? [])]);
      picker.value = "";
    });
    this.settings.addEventListener("change", (): unknown => this.settings.value === this.settingsRead || this.read());
    this.settings.addEventListener("keydown", ({ key }: KeyboardEvent): unknown => key === "Enter" && this.read());
    this.extra.hidden = true;
    this.root = box(
      "stack",
      box(
        "row",
        button("Open files", (): void => picker.click()),
        this.hint,
        picker,
      ),
      this.error,
      this.extra,
    );
    const { classList } = document.body;
    const carriesFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes("Files") === true;
    addEventListener("dragover", (event: DragEvent): void => {
      if (classList.toggle("dropping", carriesFiles(event))) event.preventDefault();
    });
    addEventListener("dragleave", (): void => classList.remove("dropping"));
    addEventListener("drop", (event: DragEvent): void => {
      classList.remove("dropping");
      if (!carriesFiles(event)) return;
      event.preventDefault();
      this.take([...(event.dataTransfer?.files ?? [])]);
    });
  }

  /** Says where a data file will go, if there is a choice. */
  showTarget(field: string | undefined): void {
    this.hint.textContent = `or drop ${field === undefined ? "a field" : `values for ${field}`}, a config or a checkpoint`;
  }

  clear(): void {
    [this.files, this.error.textContent, this.extra.hidden] = [[], "", true];
  }

  clearError(): void {
    this.error.textContent = "";
  }

  private take(files: readonly File[]): void {
    if (files.length === 0) return;
    this.files = files;
    this.settings.value = "";
    this.extra.hidden = files.length > 1 || /\.(toml|json|semilag)$/i.test(files[0].name);
    void this.read();
  }

  private async read(): Promise<void> {
    this.clearError();
    this.settingsRead = this.settings.value;
    try {
      if (this.files.reduce((sum: number, { size }: File): number => sum + size, 0) > MOST_BYTES)
        throw new SemilagError(
          "TOO_LARGE",
          `The playground opens ${MOST_BYTES / 2 ** 20} MiB at most. Use semilag run for larger files.`,
        );
      const files = await Promise.all(
        this.files.map(
          async (file: File): Promise<DroppedFile> => ({
            name: file.name,
            bytes: new Uint8Array(await file.arrayBuffer()),
          }),
        ),
      );
      await this.onFiles(files, this.settings.value);
    } catch (error) {
      this.error.textContent = messageOf(error);
      this.error.scrollIntoView({ block: "nearest" });
    }
  }
}
