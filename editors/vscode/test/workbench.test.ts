// The packaged extension and the real server, used by keyboard and mouse in the real workbench.
// The tests share one window, whose workspace is not trusted until the last of them.

import assert from "node:assert/strict";
import fs from "node:fs";
import { environment, eventually, example, Workbench } from "./workbench.ts";

const LEFT_RECURSIVE = "E -> E + T | T\nT -> id";
const REPAIRED = /^E +-> T E'\nE' -> \+ T E' \| ε\nT +-> id$/;
const CHAIN = Array.from({ length: 30 }, (_, index) => `Link${index} → go Link${index + 1} | stop`);

const workbench = new Workbench({
  isTrusted: false,
  files: {
    "sum.ll": LEFT_RECURSIVE,
    "palette.ll": LEFT_RECURSIVE,
    "lens.ll": LEFT_RECURSIVE,
    "conflicts.ll": "S -> a T | a\nT -> b | b c",
    "assignment.ll": "stmt : ID '=' expr | expr ;\nexpr : expr '+' ID | ID ;",
    "dangling.ll": "S -> if c S X | o\nX -> else S | ε",
    "hints.ll": "S -> T | b\nT -> apple",
    "empty.ll": "",
    "chain.ll": ["// 😀", ...CHAIN, "Link30 → '<img src=x>'"].join("\n"),
    "sums.ll": `${example("arithmetic-ll1.ll")}%skip /\\s+|\\/\\/.*/`,
    "module.ll": "; ModuleID = 'm.c'\ndefine i32 @main() {\n  ret i32 0 ; :-)\n}",
    "notes.md": "```ll\nE -> a\n```",
    ".vscode/settings.json": JSON.stringify({ "llgram.server.path": "./.vscode/server" }),
    ".vscode/server": `#!/bin/sh\necho >> "$0.started"\nexec "${environment("LLGRAM")}" "$@"`,
  },
}).shareBetweenTests();

const story = workbench.story.bind(workbench);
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
  await workbench.expectText(REPAIRED);
  await workbench.expectVerdict(/^\s*LL\(1\)/);
  await workbench.errors.first().waitFor({ state: "detached" });

  await press("Control+z");
  await workbench.expectText(LEFT_RECURSIVE);
  await workbench.errors.first().waitFor({ state: "attached" });

  await workbench.goTo(2, 1);
  await press("F2");
  await page.locator(".rename-box input:focus").fill("Term");
  await press("Enter");
  await workbench.expectText("E -> E + Term | Term\nTerm -> id");
});

story("the status bar counts conflicts, and its hover says what was read", "conflicts.ll", async () => {
  await workbench.expectVerdict("2 conflicts");
  const hover = workbench.page.locator(".workbench-hover", { hasText: /start `S`, 2 rules, 3 terminals: a b c/ });
  await workbench.summon(hover, () => workbench.verdict.hover());
});

story("Make LL(1) gives its outcome in one line, and its steps and diff on a click", "palette.ll", async () => {
  const { page } = workbench;
  await workbench.run("llgram: Make LL(1)");
  await workbench.expectText(REPAIRED);
  const outcome = await workbench.notification(/LL\(1\)/);
  assert.doesNotMatch(await outcome.innerText(), /Removed/);
  await workbench.screenshot("outcome");
  await workbench.clickButton(/LL\(1\)/, "Show Steps");
  await workbench.expectTextView(/Removed the left recursion of `E`/);

  // A click closes the notification, but the diff must still be within reach.
  await workbench.clickButton(/LL\(1\)/, "Show Diff");
  await workbench.expectText(REPAIRED, page.locator('.monaco-editor[data-uri*="after.ll"]'));
  await page.locator(".monaco-diff-editor .line-insert").first().waitFor({ state: "attached" });
  assert.equal(await page.locator(".monaco-diff-editor .squiggly-error").count(), 0);
  await workbench.screenshot("diff");
  await workbench.run("View: Close Editor");
});

story("where Make LL(1) fails, a button and a command keep the rules", "dangling.ll", async () => {
  const repaired = /^%prefer X else\n+S -> if c S X \| o\nX -> else S \| ε$/;
  await workbench.lenses.filter({ hasText: "Keeping the Rules" }).waitFor();
  await workbench.run("llgram: Make LL(1)");
  await workbench.notification(/^Conflicts remain/);
  await workbench.screenshot("fallback");
  await workbench.clickButton(/^Conflicts remain/, "Make Parsable");
  await workbench.expectText(repaired);

  await workbench.run("File: Revert File");
  await workbench.expectVerdict("1 conflict");
  await workbench.run("llgram: Make Parsable, Keeping the Rules");
  await workbench.expectText(repaired);
});

story("the only lens is Make LL(1), and a setting adds the uses", "lens.ll", async () => {
  const lens = (text: string) => workbench.lenses.filter({ hasText: text });
  await lens("Make LL(1)").waitFor();
  assert.equal(await workbench.lenses.count(), 1);
  await workbench.clickFor(workbench.editor.locator(".view-line", { hasText: "ε" }), lens("Make LL(1)"));
  await workbench.expectText(REPAIRED);
  await workbench.lenses.first().waitFor({ state: "detached" });

  workbench.configure({ "llgram.codeLens.uses": true });
  const uses = workbench.page.locator(".peekview-widget", { hasText: "(2)" });
  await workbench.clickFor(uses, lens("2 uses").last());
  workbench.configure({});
});

story("the first quick fix works where it needs another rewrite first", "assignment.ll", async () => {
  await workbench.errors.first().waitFor({ state: "attached" });
  await workbench.goTo(1, 9);
  await workbench.summon(workbench.page.locator(".action-widget .monaco-list-row.focused"), () => press("Control+."));
  await workbench.screenshot("quick-fixes");
  await press("Enter");
  await workbench.page.locator(".tab.active.dirty").waitFor();
});

story("a hint shows only where it says something new, until a setting asks for all", "hints.ll", async () => {
  const expectHints = (hints: string[]) =>
    eventually(async () => assert.deepEqual((await workbench.hints.allInnerTexts()).join("").match(/\w+/g), hints));
  await expectHints(["apple"]);
  workbench.configure({ "llgram.inlayHints.show": "all" });
  await expectHints(["apple", "b", "apple"]);
  workbench.configure({});
});

story("an empty file has no error, a snippet fills it, and comments toggle", "empty.ll", async () => {
  await workbench.expectVerdict("no rules");
  assert.equal(await workbench.errors.count(), 0);
  await workbench.screenshot("empty");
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
  await workbench.type("added | ");
  await panel.getByText("added").first().waitFor({ state: "attached" });
  await eventually(async () => assert(Math.abs((await top()) - before) < 5, "the panel lost its scroll position"));

  await panel.getByLabel("Text to parse").fill("go go stop");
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

story("the panel's input takes several lines, and a table of five rules fits", "sums.ll", async () => {
  const { panel } = workbench;
  await workbench.run("llgram: Show Grammar");
  await panel.getByRole("link", { name: "Parse table", exact: true }).click();
  assert(await panel.locator("#table .grid").evaluate((grid) => grid.scrollWidth <= grid.clientWidth));
  await workbench.screenshot("table");

  await panel.getByLabel("Text to parse").click();
  await workbench.type("// a comment\n1 + +\n2");
  await panel.locator("#input-0", { hasText: /rejected/i }).waitFor();
  await panel.getByLabel("Text to parse").fill("// a comment\n1 +\n2");
  await panel.getByRole("button", { name: "Parse", exact: true }).click();
  await panel.locator("#input-0", { hasText: /accepted/i }).waitFor();
  await workbench.screenshot("input");
  await workbench.page.getByRole("tab", { name: "Grammar of sums.ll" }).click({ button: "middle" });
});

story("a missing program is explained", "conflicts.ll", async () => {
  workbench.configure({ "llgram.server.path": "/nowhere/llgram" });
  await workbench.notification(/nowhere.*cargo install/);
  await workbench.expectVerdict("llgram is not running");
  assert.equal(await workbench.page.locator(".notifications-center .codicon-error").count(), 1);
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
  await workbench.page
    .locator(".monaco-modal-editor-block")
    .getByRole("button", { name: /^Close/ })
    .first()
    .click();
  await workbench.open("conflicts.ll");
  await workbench.expectVerdict("2 conflicts");

  const startsBefore = starts();
  await workbench.run("llgram: Restart Server");
  await eventually(() => assert(starts() > startsBefore));
  await workbench.expectVerdict("2 conflicts");
});
