// Runs inside the panel: shows each page that the extension sends, and reports clicks and inputs back.

import type { FromWebview, ToWebview } from "./messages.ts";
import { rememberPlace } from "./place.ts";

/** Defined by the script that comes with the server's page. */
declare const llgramView: { mount(root: HTMLElement): void };

const extension: { postMessage(message: FromWebview): void } = acquireVsCodeApi();
const page = document.getElementById("panel-page") as HTMLElement;
const form = document.getElementById("panel-form") as HTMLFormElement;
const inputBox = document.getElementById("panel-input") as HTMLInputElement;
let shown: ToWebview | undefined;

window.addEventListener("message", (event: MessageEvent<ToWebview>) => show(event.data));
page.addEventListener("click", goToSource);
page.addEventListener("keydown", (event) => {
  if (event.key === "Enter") {
    goToSource(event);
  }
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  extension.postMessage({ kind: "run", input: inputBox.value });
});
new MutationObserver(followTheme).observe(document.body, { attributeFilter: ["data-vscode-theme-kind"] });
followTheme();
extension.postMessage({ kind: "loaded" });

function show(next: ToWebview): void {
  if (next.file !== shown?.file) {
    inputBox.value = next.input;
    replacePage(next.body);
    window.scrollTo({ top: 0, behavior: "instant" });
  } else if (next.body !== shown.body) {
    const restorePlace = rememberPlace(page);
    replacePage(next.body);
    restorePlace();
  }
  shown = next;
  if (next.revealInput) {
    document.getElementById("input-0")?.scrollIntoView();
  }
}

function replacePage(body: string): void {
  page.innerHTML = body;
  for (const element of page.querySelectorAll("[data-source]:not(a, [tabindex])")) {
    element.setAttribute("tabindex", "0");
  }
  llgramView.mount(page);
}

/** Links and buttons keep their own meaning, and selecting text to copy it is not a click. */
function goToSource({ target }: Event): void {
  if (!(target instanceof Element) || target.closest("a, button") || !getSelection()?.isCollapsed) {
    return;
  }
  const [start, end] = target.closest("[data-source]")?.getAttribute("data-source")?.split(":").map(Number) ?? [];
  if (shown && start !== undefined && end !== undefined) {
    extension.postMessage({ kind: "source", file: shown.file, start, end });
  }
}

function followTheme(): void {
  const isLight = document.body.dataset.vscodeThemeKind?.endsWith("light");
  document.documentElement.dataset.theme = isLight ? "light" : "dark";
}
