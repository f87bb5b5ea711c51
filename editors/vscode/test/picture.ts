// Takes the README's picture, and writes it to the path given. It looks best with Inter and JetBrains Mono installed.

import assert from "node:assert/strict";
import { Workbench } from "./workbench.ts";

const GRAMMAR = `// Statements and sums, as in the lecture.
%accept "if c print 1 + 2 else x"
%reject "print 1 +"

stmt -> if c stmt tail
      | print sum
      | x
tail -> else stmt
      | ε

sum  -> num
      | sum + num`;

const workbench = new Workbench({
  files: { "lecture.ll": GRAMMAR },
  viewport: { width: 1440, height: 880 },
  scale: 1.5,
  settings: {
    "workbench.colorTheme": "Default Dark Modern",
    "workbench.activityBar.location": "hidden",
    "workbench.layoutControl.enabled": false,
    "window.commandCenter": false,
    "window.menuBarVisibility": "hidden",
    "breadcrumbs.enabled": false,
    "editor.fontFamily": "JetBrains Mono, monospace",
    "editor.fontSize": 16,
    "editor.lineHeight": 26,
    "editor.guides.indentation": false,
    "editor.occurrencesHighlight": "off",
    "editor.lineNumbers": "off",
    "editor.folding": false,
    "editor.padding.top": 10,
    "editor.hover.above": false,
    "editor.hover.hidingDelay": 60_000,
  },
});

try {
  await workbench.start();
  await workbench.open("lecture.ll");
  await workbench.expectVerdict("conflicts");
  await workbench.run("View: Toggle Primary Side Bar Visibility");
  await workbench.run("llgram: Show Grammar");
  await workbench.panel.locator(".trees").waitFor();
  // A wider editor, so that the hover does not cover the panel.
  await drag(720, 400, 170, 0);
  await workbench.panel.locator(".finding", { hasText: "first-follow" }).evaluate((finding) => {
    scrollBy(0, finding.getBoundingClientRect().top - 52);
  });

  await workbench.goTo(12, 9);
  const hover = workbench.page.locator(".monaco-hover:visible", { hasText: "FIRST" });
  await workbench.summon(hover, () => workbench.run("Show or Focus Hover"));
  await hover.getByText("Quick Fix...").waitFor();
  const box = await hover.boundingBox();
  assert(box);
  await drag(box.x + 100, box.y + box.height, 0, 100);
  await workbench.page.screenshot({ path: process.argv[2] });
} finally {
  await workbench.stop();
}

async function drag(x: number, y: number, right: number, down: number): Promise<void> {
  const { mouse } = workbench.page;
  await mouse.move(x, y);
  await mouse.down();
  await mouse.move(x + right, y + down, { steps: 4 });
  await mouse.up();
}
