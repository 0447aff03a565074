import { inBrowser } from "../data/storage.js";

export const THEMES = { system: "System", light: "Light", dark: "Dark" };

export const chosenTheme = (): string => inBrowser.get("theme") ?? "system";

export function applyTheme(theme: string): void {
  document.documentElement.dataset.theme = theme;
  inBrowser.set("theme", theme === "system" ? null : theme);
}
