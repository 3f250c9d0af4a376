// Light or dark: the system's, until the visitor chooses.
import { button } from "./dom.js";

const STORED_AS = "semilag-theme";
const listeners: (() => void)[] = [];
const colours = new Map<string, string>();

/** Storage throws where cookies are blocked. */
function stored(theme?: string): string | null {
  try {
    if (theme !== undefined) localStorage.setItem(STORED_AS, theme);
    return localStorage.getItem(STORED_AS);
  } catch {
    return null;
  }
}

/** A colour of the style sheet, for canvases. */
export function colour(name: string): string {
  const value = colours.get(name) ?? getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
  colours.set(name, value);
  return value;
}

export function onThemeChange(listener: () => void): void {
  listeners.push(listener);
}

export function themeButton(): HTMLElement {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const { dataset } = document.documentElement;
  const apply = (theme: string = stored() ?? (system.matches ? "dark" : "light")): void => {
    dataset.theme = theme;
    toggle.textContent = theme === "dark" ? "Light theme" : "Dark theme";
    colours.clear();
    for (const listener of listeners) listener();
  };
  const toggle = button("", (): void => {
    const theme = dataset.theme === "dark" ? "light" : "dark";
    stored(theme);
    apply(theme);
  });
  system.addEventListener("change", (): void => apply());
  apply();
  return toggle;
}
