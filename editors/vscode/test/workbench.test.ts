// The packaged extension and the real server, used by keyboard and mouse in the real workbench.
// The tests share one window, whose workspace is not trusted until the last of them.

import assert from "node:assert/strict";
import fs from "node:fs";
import { after, before, test } from "node:test";
import { environment, eventually, Workbench } from "./workbench.ts";

const LEFT_RECURSIVE = ["E -> E + T | T", "T -> id"];
const REPAIRED = ["E  -> T E'", "E' -> + T E' | ε", "T -> id"];
const CHAIN = Array.from({ length: 30 }, (_, index) => `Link${index} → go Link${index + 1} | stop`);

const workbench = new Workbench({
  isTrusted: false,
  settings: { "llgram.inlayHints.enable": false },
  files: {
    "sum.ll": LEFT_RECURSIVE.join("\n"),
    "palette.ll": LEFT_RECURSIVE.join("\n"),
    "lens.ll": LEFT_RECURSIVE.join("\n"),
    "conflicts.ll": "S -> a T | a\nT -> b | b c",
    "hints.ll": "S -> T | b\nT -> apple",
    "empty.ll": "",
    "chain.ll": ["// 😀", ...CHAIN, "Link30 → '<img src=x>'"].join("\n"),
    "module.ll": "; ModuleID = 'm.c'\ndefine i32 @main() {\n  ret i32 0 ; :-)\n}",
    "notes.md": "```ll\nE -> a\n```",
    ".vscode/settings.json": JSON.stringify({ "llgram.server.path": "./.vscode/server" }),
    ".vscode/server": `#!/bin/sh\necho >> "$0.started"\nexec "${environment("LLGRAM")}" "$@"`,
  },
});

before(() => workbench.start());
after(() => workbench.stop());

/** A test that starts by opening the file, and leaves a screenshot of how it ended. */
function story(name: string, file: string, steps: () => Promise<void>) {
  test(name, async () => {
    try {
      await workbench.open(file);
      await steps();
    } finally {
      await workbench.screenshot(name.replaceAll(/\W+/g, "-"));
      await workbench.page.keyboard.press("Escape");
    }
  });
}

const press = (keys: string) => workbench.page.keyboard.press(keys);

story("left recursion is marked, explained, fixed, undone and renamed", "sum.ll", async () => {
  const { page } = workbench;
  await workbench.errors.first().waitFor({ state: "attached" });

  await workbench.goTo(1, 6);
  const hover = page.locator(".monaco-hover:visible", { hasText: /FIRST.*id.*FOLLOW.*\+/s });
  await workbench.summon(hover, () => workbench.run("Show or Focus Hover"));
  await workbench.screenshot("hover");
  await press("Escape");

  const fix = page.locator(".action-widget .monaco-list-row.focused", { hasText: /left recursion/i });
  await workbench.summon(fix, () => press("Control+."));
  await press("Enter");
  await workbench.expectLines(REPAIRED);
  await workbench.expectVerdict(/^\s*LL\(1\)/);
  await workbench.errors.first().waitFor({ state: "detached" });

  await press("Control+z");
  await workbench.expectLines(LEFT_RECURSIVE);
  await workbench.errors.first().waitFor({ state: "attached" });

  await workbench.goTo(2, 1);
  await press("F2");
  await page.locator(".rename-box input:focus").fill("Term");
  await press("Enter");
  await workbench.expectLines(["E -> E + Term | Term", "Term -> id"]);
});

story("the status bar counts conflicts", "conflicts.ll", async () => {
  await workbench.expectVerdict("2 conflicts");
});

story("Make LL(1) runs from the palette", "palette.ll", async () => {
  await workbench.run("llgram: Make LL(1)");
  await workbench.expectLines(REPAIRED);
});

story("the code lenses rewrite the grammar and list uses", "lens.ll", async () => {
  const lens = (text: string) => workbench.editor.locator(".codelens-decoration a", { hasText: text });
  await workbench.clickFor(workbench.editor.locator(".view-line", { hasText: "ε" }), lens("Make LL(1)").first());
  await workbench.expectLines(REPAIRED);
  await workbench.expectVerdict(/^\s*LL\(1\)/);
  const uses = workbench.page.locator(".peekview-widget", { hasText: "(2)" });
  await workbench.clickFor(uses, lens("2 uses").last());
});

story("a setting takes effect without a restart", "hints.ll", async () => {
  await workbench.expectLines(["S -> T | b", "T -> apple"]);
  workbench.configure({ "llgram.inlayHints.enable": true });
  await workbench.editor.locator(".view-line", { hasText: /^S.*apple/ }).waitFor();
  workbench.configure({});
  await workbench.expectLines(["S -> T | b", "T -> apple"]);
});

story("a snippet is a sound grammar, and comments toggle", "empty.ll", async () => {
  await workbench.run("Snippets: Insert Snippet");
  await workbench.page.locator(".quick-input-widget .monaco-list-row", { hasText: "sums and products" }).click();
  await workbench.editor.locator(".view-line", { hasText: /F\s+->/ }).waitFor();
  await workbench.expectVerdict(/^\s*LL\(1\)/);
  await press("Control+/");
  await workbench.editor.locator(".view-line", { hasText: /^\/\/\sF/ }).waitFor();
});

story("a fenced block in Markdown is coloured", "notes.md", async () => {
  await workbench.editor.locator(".view-line span span", { hasText: /^E$/ }).waitFor();
  await workbench.verdict.waitFor({ state: "hidden" });
});

story("LLVM IR gets no red, and an offer to switch", "module.ll", async () => {
  const offer = await workbench.notification(/module\.ll looks like LLVM IR/);
  assert.equal(await workbench.editor.locator(".squiggly-error, .unexpected-closing-bracket").count(), 0);
  await offer.getByRole("button", { name: "Switch to Plain Text" }).click();
  await workbench.page.locator('[id="status.editor.mode"]', { hasText: "Plain Text" }).waitFor();
  await workbench.verdict.waitFor({ state: "hidden" });
});

story("the panel follows edits, leads to the source and runs an input", "chain.ll", async () => {
  const { panel } = workbench;
  await workbench.run("llgram: Show Grammar");
  const heading = panel.locator("[data-source]", { hasText: /^Link20$/ }).last();
  await workbench.clickFor(workbench.position("Ln 22, Col 7"), heading);

  const top = () => heading.evaluate((element) => element.getBoundingClientRect().top);
  const before = await top();
  await workbench.goTo(2, 9);
  await workbench.page.keyboard.insertText("added | ");
  await panel.getByText("added").first().waitFor({ state: "attached" });
  await eventually(async () => assert(Math.abs((await top()) - before) < 5, "the panel lost its place"));

  await panel.getByLabel("Text to parse").fill("go go stop");
  await panel.getByRole("button", { name: "Parse", exact: true }).click();
  await panel.locator("#input-0", { hasText: "stop" }).waitFor();

  await panel.locator('[data-go="forward"]').click();
  await panel.getByText("Step 2 of").waitFor();
  await panel.getByRole("link", { name: "Sets", exact: true }).click();
  await eventually(async () => assert((await top()) > 1000, "a link within the page leads nowhere"));

  assert.equal(await panel.locator("img").count(), 0);
  const runsForeignScripts = await panel.locator("body").evaluate((body) => {
    body.insertAdjacentHTML("beforeend", '<i onclick="this.remove()" id="foreign"></i>');
    document.getElementById("foreign")?.click();
    return document.getElementById("foreign") === null;
  });
  assert(!runsForeignScripts);
  await workbench.screenshot("panel");
  await workbench.page.getByRole("tab", { name: "Grammar of chain.ll" }).click({ button: "middle" });
});

story("a missing program is explained", "conflicts.ll", async () => {
  workbench.configure({ "llgram.server.path": "/nowhere/llgram" });
  await workbench.notification(/nowhere.*cargo install/);
  await workbench.expectVerdict("llgram is not running");
  workbench.configure({});
  await workbench.expectVerdict("2 conflicts");
});

story("the workspace chooses the program only once it is trusted", "conflicts.ll", async () => {
  const record = `${workbench.workspace}/.vscode/server.started`;
  await workbench.expectVerdict("2 conflicts");
  assert(!fs.existsSync(record));

  await workbench.run("Workspaces: Manage Workspace Trust");
  await workbench.page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  const starts = () => fs.readFileSync(record, "utf8").length;
  await eventually(starts);
  await workbench.open("conflicts.ll");
  await workbench.expectVerdict("2 conflicts");

  const startsBefore = starts();
  await workbench.run("llgram: Restart Server");
  await eventually(() => assert(starts() > startsBefore));
  await workbench.expectVerdict("2 conflicts");
});
