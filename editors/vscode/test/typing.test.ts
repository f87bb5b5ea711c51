// Typing a grammar key by key, on default settings, gives exactly the text that was typed.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { environment, eventually, Workbench } from "./workbench.ts";

// Every key repaints the window in software, so a small window is faster.
const workbench = new Workbench({
  files: { "typed.ll": "" },
  viewport: { width: 900, height: 400 },
}).shareBetweenTests();
const story = workbench.story.bind(workbench);
const press = (keys: string) => workbench.page.keyboard.press(keys);
const suggestion = (text: RegExp) =>
  workbench.page.locator(".suggest-widget.visible .monaco-list-row .label-name", { hasText: text }).first();

async function clear(): Promise<void> {
  await press("Control+a");
  await press("Delete");
}

async function expectSaved(text: string): Promise<void> {
  await eventually(async () => {
    await press("Control+s");
    await workbench.page.locator(".tab.dirty").waitFor({ state: "detached" });
    assert.equal(workbench.read("typed.ll"), text);
  });
}

/** The text of every block that the README, the docs or the walkthrough fence as `ll`. */
function documentedGrammars(): string[] {
  const folders = [".", "docs", "editors/vscode", "editors/vscode/walkthrough"];
  const files = folders.flatMap((name) => {
    const folder = path.join(environment("PROJECT"), name);
    return fs.readdirSync(folder).map((file) => path.join(folder, file));
  });
  const pages = files.filter((file) => file.endsWith(".md")).map((file) => fs.readFileSync(file, "utf8"));
  const grammars = pages.flatMap((text) => {
    return [...text.matchAll(/^(`{3,})ll(?: .*)?\n([^]*?)^\1$/gm)].map((match) => match[2] ?? "");
  });
  return [...new Set(grammars)];
}

story("Enter and Tab do not accept a suggestion that the user has not selected", "typed.ll", async () => {
  await workbench.expectVerdict(/\w/);
  await clear();
  await workbench.type("Term -> Tail | Te");
  await suggestion(/^Term$/).waitFor();
  await workbench.screenshot("suggestions");
  await workbench.type("\nTail -> lis");
  await suggestion(/^list$/).waitFor();
  await workbench.type("\nTai");
  await suggestion(/^Tail$/).waitFor();
  await press("Tab");
  await workbench.expectText(/^Term -> Tail \| Te\nTail -> lis\nTai$/);
});

story("a selected suggestion is accepted", "typed.ll", async () => {
  await clear();
  await workbench.type("S -> a S | epsi");
  await suggestion(/^ε$/).waitFor();
  await press("ArrowDown");
  await press("Enter");
  await expectSaved("S -> a S | ε");
});

story("brackets, quotes and comments are not closed, and no line is indented", "typed.ll", async () => {
  const text = `S -> ( S | [ a | { b\n   | '(' | "\nT : (\n      a\n   )\n/* x\n*/\n`;
  await clear();
  await workbench.type(text);
  await expectSaved(text);
});

story("typing the grammars of the docs gives exactly their text", "typed.ll", async () => {
  const grammars = documentedGrammars();
  assert(grammars.length > 50);
  for (const grammar of grammars) {
    await clear();
    await workbench.type(grammar);
    await expectSaved(grammar);
  }
});
