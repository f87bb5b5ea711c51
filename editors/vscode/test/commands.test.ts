// The commands that create, import, export and compare grammars, and the walkthrough, on default settings.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { eventually, Workbench } from "./workbench.ts";

const workbench = new Workbench({
  files: {
    "calc.y": "%token NUM\n%%\nsum : sum '+' NUM { $$ = $1 + $3; } | NUM ;\n",
    "calc.ll": "mine -> mine_too\n",
    "pasted.ll": "grammar Sum;\noptions { language = Java; }\nsum : NUM ('+' NUM)* ;\nNUM : [0-9]+ -> type(NUM) ;\n",
    "word.ebnf": "word ::= '<' ([^#x00-#x20<>] | ESC)* '>'\n@terminals\nESC ::= '\\' [tbn]\n",
    "broken.y": "%%\na : b {\n",
    "homework.ll": "S -> b T\nT -> a T | ε\n",
    "fruit.ll": "S -> apple\n",
    "recursive.ll": "S -> S a | b\n",
    "wirth.ebnf": 'sum = sum "+" "x" | "x" .\n',
  },
}).shareBetweenTests();
const story = workbench.story.bind(workbench);
const press = (keys: string) => workbench.page.keyboard.press(keys);
const language = (name: string) => workbench.page.locator('[id="status.editor.mode"]', { hasText: name });

/** Runs a command that writes a file, accepts the name that it suggests, and returns the file's text. */
async function write(command: string, format: string, name: string): Promise<string> {
  await workbench.run(`llgram: ${command}`);
  await workbench.pick(format);
  const dialog = workbench.page.locator(".quick-input-widget");
  await eventually(async () => assert((await dialog.locator("input").first().inputValue()).endsWith(`/${name}`)));
  await dialog.getByRole("button", { name: "OK" }).click();
  await workbench.notification(new RegExp(`Wrote ${name}`));
  return workbench.read(name);
}

// This comes first, while nothing else has activated the extension.
story("an .ebnf file is a grammar until the user chooses another language", "wirth.ebnf", async () => {
  await language("LL Grammar").waitFor();
  await workbench.expectVerdict("conflict");
  await workbench.run("Change Language Mode");
  await workbench.page.locator(".quick-input-widget input").first().fill("Plain Text");
  await workbench.pick("Plain Text");
  await workbench.verdict.waitFor({ state: "hidden" });
  await workbench.errors.first().waitFor({ state: "detached" });
  await language("Plain Text").waitFor();
});

story("a Bison file is imported beside itself, under a free name", "calc.y", async () => {
  await workbench.run("llgram: Import as .ll");
  await workbench.expectText(/sum : sum '\+' NUM/);
  await workbench.expectVerdict("conflict");
  assert.equal(workbench.read("calc.ll"), "mine -> mine_too\n");
  await workbench.clickButton(/Imported calc\.y as calc-2\.ll/, "Show Notes");
  await workbench.expectTextView(/calc\.y:3: note: an action/);
});

story("a pasted ANTLR grammar gets one message, and a lens converts it in place", "pasted.ll", async () => {
  await workbench.expectVerdict("ANTLR");
  const offer = workbench.lenses.filter({ hasText: /import|convert/i });
  await offer.waitFor();
  await workbench.screenshot("import-offer");
  await workbench.clickFor(workbench.editor.locator(".view-line", { hasText: "%token" }), offer);
  await workbench.expectVerdict("LL(1)");
  await eventually(async () => assert.match((await workbench.verdict.getAttribute("aria-label")) ?? "", /sum.*NUM/s));
});

story("a click on the status bar imports a W3C grammar into a new file", "word.ebnf", async () => {
  await workbench.expectVerdict("W3C");
  await workbench.verdict.click();
  await workbench.page.locator('.monaco-editor[data-uri$="/word.ll"]').waitFor();
  await workbench.expectVerdict("LL(1)");
  assert.match(workbench.read("word.ebnf"), /#x00/);
});

story("a failed import shows where the file is wrong", "broken.y", async () => {
  await workbench.run("llgram: Import as .ll");
  await workbench.clickButton(/Import failed: .*no closing/, "Show Details");
  await workbench.expectTextView(/broken\.y:2:7/);
  assert(!fs.existsSync(`${workbench.workspace}/broken.ll`));
});

story("a parser, the report, the sets and the table come from the unsaved text", "fruit.ll", async () => {
  await press("Control+End");
  await workbench.type("S -> unsaved");
  await press("Escape");
  assert.match(await write("Generate Parser", "Python program", "fruit_parser.py"), /unsaved.*__main__/s);
  assert.match(await write("Export Report", "HTML", "fruit-report.html"), /<title>fruit\.ll.*unsaved/s);
  assert.match(await write("Export Sets", "LaTeX", "fruit-sets.tex"), /\\begin.*unsaved/s);
  assert.match(await write("Export Parse Table", "CSV", "fruit-table.csv"), /apple,unsaved/);
});

story("a grammar with a conflict gives no parser, and says why", "recursive.ll", async () => {
  await workbench.run("llgram: Generate Parser");
  await workbench.pick("Rust module");
  await workbench.notification(/Generate Parser failed: .*left-recursive/);
});

story("a grammar is compared with another file, its saved file and its last commit", "homework.ll", async () => {
  await workbench.run("llgram: Compare Language with File");
  await workbench.pick("recursive.ll");
  await workbench.notification(/^Equal/);

  await workbench.runFor(
    /Cannot read homework\.ll from the last commit: not a git repository/,
    "llgram: Compare Language with Last Commit",
  );

  await workbench.goTo(2, 8);
  await press("Delete");
  await workbench.runFor(/^Different.*saved\/homework\.ll.*b a a/, "llgram: Compare Language with Saved File");
  await workbench.screenshot("compare");
  await workbench.clickButton(/^Different/, "Show Details");
  await workbench.expectTextView(/^Different.*\n.*b a a/s);

  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const command of [["init"], ["add", "homework.ll"], [...identity, "commit", "-m", "Start"]]) {
    execFileSync("git", command, { cwd: workbench.workspace, stdio: "pipe" });
  }
  await workbench.open("homework.ll");
  await workbench.runFor(/^Different.*HEAD\/homework\.ll/, "llgram: Compare Language with Last Commit");
});

story("the walkthrough leads from an example to an LL(1) grammar", undefined, async () => {
  const { page } = workbench;
  await workbench.run("Welcome: Open Walkthrough");
  await workbench.pick("Get Started with LL Grammars");
  await page.locator(".getting-started-step").getByRole("button", { name: "New Grammar" }).last().click();
  await workbench.pick("first writes them with left recursion");
  await workbench.expectVerdict("2 conflicts");
  await workbench.screenshot("walkthrough");

  await page.locator(".getting-started-step", { hasText: "Make it LL(1)" }).click();
  await page.locator(".getting-started-step .monaco-button", { hasText: "Make LL(1)" }).click();
  await workbench.expectText(/E' +-> \+ T E'/, page.locator('.monaco-editor[data-uri^="untitled"]'));
});
