// Runs inside the panel: shows each page that the extension sends, and reports clicks and inputs back.

import type { FromWebview, ToWebview } from "./messages.ts";
import { saveScrollState } from "./scroll-state.ts";

/** Defined by the script that comes with the server's page. */
declare const llgramView: { mount(root: HTMLElement): void };

/** The input is parsed once typing has paused for this long. */
const TYPING_PAUSE_MILLISECONDS = 400;
const MAX_INPUT_ROWS = 8;

const extension: { postMessage(message: FromWebview): void } = acquireVsCodeApi();
const page = document.getElementById("panel-page") as HTMLElement;
const form = document.getElementById("panel-form") as HTMLFormElement;
const inputBox = document.getElementById("panel-input") as HTMLTextAreaElement;
let shown: ToWebview | undefined;
let typingTimer: number | undefined;

window.addEventListener("message", (event: MessageEvent<ToWebview>) => show(event.data));
page.addEventListener("click", goToSource);
page.addEventListener("keydown", (event) => {
  if (event.key === "Enter") {
    goToSource(event);
  }
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  runInput();
});
inputBox.addEventListener("input", () => {
  fitInputBox();
  clearTimeout(typingTimer);
  typingTimer = window.setTimeout(runInput, TYPING_PAUSE_MILLISECONDS);
});
new MutationObserver(followTheme).observe(document.body, { attributeFilter: ["data-vscode-theme-kind"] });
followTheme();
extension.postMessage({ kind: "loaded" });

function show(next: ToWebview): void {
  if (next.file !== shown?.file) {
    clearTimeout(typingTimer);
    inputBox.value = next.input;
    fitInputBox();
    replacePage(next.body);
    window.scrollTo({ top: 0, behavior: "instant" });
  } else if (next.body !== shown.body) {
    const restoreScrollState = saveScrollState(page);
    replacePage(next.body);
    restoreScrollState();
  }
  shown = next;
  if (next.revealInput) {
    document.getElementById("input-0")?.scrollIntoView();
  }
}

function runInput(): void {
  clearTimeout(typingTimer);
  if (shown) {
    extension.postMessage({ kind: "run", file: shown.file, input: inputBox.value });
  }
}

/** Grows the input box with its text, and keeps the end of the page clear of it. */
function fitInputBox(): void {
  inputBox.rows = Math.min(inputBox.value.split("\n").length, MAX_INPUT_ROWS);
  page.style.paddingBottom = `${form.offsetHeight}px`;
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
