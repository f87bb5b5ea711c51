// The page of `llgram report` in a browser.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import type { BrowserContextOptions, Locator, Page } from "playwright-core";
import { environment, launch, openReport } from "./browser.ts";

const SUMS = "E -> T E'\nE' -> + T E' | ε\nT -> ( E ) | num\n";

const browser = await launch();
after(() => browser.close());

interface Scene {
  grammar: string;
  inputs?: string[];
  options?: BrowserContextOptions;
}

function story(name: string, { grammar, inputs, options }: Scene, act: (page: Page) => Promise<void>): void {
  test(name, async () => {
    const { page, violations } = await openReport(browser, grammar, inputs, options);
    await act(page);
    assert.deepEqual(violations, []);
    await page.close();
  });
}

function example(name: string): string {
  return readFileSync(join(import.meta.dirname, "../../grammars", name), "utf8");
}

async function screenshot(page: Page, name: string): Promise<void> {
  await page.screenshot({ path: join(environment("SCREENSHOTS"), `page-${name}.png`), fullPage: true });
}

async function state(parse: Locator): Promise<Record<string, string>> {
  const texts = async (selector: string) => (await parse.locator(selector).allTextContents()).join(" ");
  return {
    stack: await texts(".stack > *"),
    input: await texts(".tokens > :not(.read)"),
    cell: await texts(".cell"),
    entry: await texts(".grid .current"),
    tree: await texts(".tree text:visible"),
  };
}

function background(page: Page): Promise<string> {
  return page.evaluate(() => getComputedStyle(document.body).backgroundColor);
}

story("a parse steps forward and back by keyboard", { grammar: SUMS, inputs: ["1 + 2"] }, async (page) => {
  const parse = page.locator("#input-0");
  const first = { stack: "E $", input: "1 + 2 $", cell: "[E, num]", entry: "1", tree: "E" };
  assert.deepEqual(await state(parse), first);

  await parse.getByRole("button", { name: "Step forward" }).focus();
  for (const key of ["Enter", "Space", "ArrowRight", "ArrowRight", "ArrowLeft"]) {
    await page.keyboard.press(key);
  }
  assert.deepEqual(await state(parse), {
    stack: "E' $",
    input: "+ 2 $",
    cell: "[E', +]",
    entry: "2",
    tree: "E T num E'",
  });

  await page.keyboard.press("End");
  assert.equal((await state(parse)).tree, "E T num E' + T num E' ε");
  assert.equal(await parse.locator(".action").textContent(), "accept");
  await page.keyboard.press("Home");
  assert.deepEqual(await state(parse), first);
});

story("a parse keeps its step when an editor mounts the page again", { grammar: SUMS, inputs: ["1"] }, async (page) => {
  await page.getByRole("button", { name: "Step forward" }).click();
  await page.evaluate("document.body.innerHTML = document.body.innerHTML; llgramView.mount(document.body)");
  await page.getByRole("button", { name: "Step forward" }).click();
  assert.equal(await page.locator("output").textContent(), "Step 3 of 5");
});

story("cells lead to productions, and names to diagrams", { grammar: SUMS }, async (page) => {
  await page.locator("#table td a", { hasText: "+" }).click();
  assert.match((await page.locator(":target").textContent()) ?? "", /^2E' → \+ T E'/);
  await page.locator("#rule-E svg a", { hasText: /^E'$/ }).press("Enter");
  assert.equal(await page.locator(":target figcaption").textContent(), "E'");
});

story(
  "the headers of the table stay visible",
  { grammar: example("pl0.ll"), options: { viewport: { width: 500, height: 500 } } },
  async (page) => {
    const offsets = await page.locator("#table .grid").evaluate((grid) => {
      grid.scrollTo(300, 200);
      const box = (selector: string) => grid.querySelector(selector)?.getBoundingClientRect() ?? new DOMRect();
      const { top, left } = grid.getBoundingClientRect();
      return [grid.scrollLeft, grid.scrollTop, box("thead th").top - top, box("tbody th").left - left].map(Math.round);
    });
    assert.deepEqual(offsets, [300, 200, 1, 1]);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 500);
    await screenshot(page, "narrow");
  },
);

story("a table of five rules fits half a screen", { grammar: example("arithmetic-ll1.ll") }, async (page) => {
  const grid = page.locator("#table .grid");
  for (const [width, cell] of [
    [1200, "2E' → + T E'"],
    [500, "+ T E'"],
    [340, "2"],
  ] as const) {
    await page.setViewportSize({ width, height: 800 });
    await page.waitForFunction(
      (text) => document.querySelector<HTMLElement>("#table tbody tr:nth-child(2) td")?.innerText.trim() === text,
      cell,
    );
    assert(await grid.evaluate((box) => box.scrollWidth <= box.clientWidth));
    await grid.screenshot({ path: join(environment("SCREENSHOTS"), `page-table-${width}.png`) });
  }
});

story(
  "the theme follows the system until it is switched, and paper is light",
  { grammar: example("dangling-else.ll"), options: { colorScheme: "dark" } },
  async (page) => {
    const dark = await background(page);
    await screenshot(page, "dark");
    await page.getByRole("button", { name: "Light or dark" }).click();
    const light = await background(page);
    assert.notEqual(light, dark);
    await screenshot(page, "light");

    await page.getByRole("button", { name: "Light or dark" }).click();
    await page.emulateMedia({ media: "print" });
    assert.equal(await background(page), light);
    assert.equal(await page.locator("button:visible, .tree text:not(:visible)").count(), 0);
    await page.pdf({ path: join(environment("SCREENSHOTS"), "page.pdf"), format: "A4" });
  },
);

story(
  "labels fit their boxes, and no two boxes overlap",
  { grammar: example("pl0.ll") + `\nlong = ${"'some words' ident? ".repeat(12)} | long long .\n` },
  async (page) => {
    const misfits = await page.evaluate(() =>
      [...document.querySelectorAll("svg")].flatMap((svg) => {
        const boxes = [...svg.querySelectorAll("rect")].map((rect) => rect.getBBox());
        const overlap = (one: DOMRect, other: DOMRect) =>
          one !== other && Math.abs(one.y - other.y) < one.height && one.x <= other.x && other.x < one.x + one.width;
        const isMisfit = (label: SVGTextElement, index: number) =>
          label.getBBox().width > boxes[index].width ||
          boxes[index].x + boxes[index].width > svg.viewBox.baseVal.width ||
          boxes.some((other) => overlap(boxes[index], other));
        return [...svg.querySelectorAll<SVGTextElement>("rect + text")]
          .filter(isMisfit)
          .map((text) => text.textContent);
      }),
    );
    assert.deepEqual(misfits, []);
    await screenshot(page, "diagrams");
  },
);

const MARKUP = "</script><img/src=x/onerror=alert(1)>";
story(
  "a terminal that looks like markup stays text",
  { grammar: `s : '${MARKUP}' | '${MARKUP}' ;\n`, inputs: [MARKUP] },
  async (page) => {
    await page.getByRole("button", { name: "Step forward" }).click();
    assert.equal((await state(page.locator("#input-0"))).stack, `${MARKUP} $`);
    assert.equal(await page.locator("img").count(), 0);
  },
);

const WORDS = Array.from({ length: 500 }, (_, index) => `word${index}`);
story(
  "a large grammar gets a sparse table, and its long sets unfold",
  { grammar: `S -> Word end\nWord -> ${WORDS.join(" | ")}\n` },
  async (page) => {
    assert.equal(await page.locator("#table tbody td").count(), 2 * 501);
    const first = page.locator("#sets-rule-S td").nth(1);
    await first.getByRole("button", { name: "492 more" }).press("Enter");
    assert.deepEqual(await first.locator("kbd").allTextContents(), WORDS.toSorted());

    await page.locator("#table a", { hasText: "word400" }).click();
    await page.waitForFunction(() => {
      const { top } = document.querySelector(":target")?.getBoundingClientRect() ?? { top: -1 };
      return top > 0 && top < window.innerHeight;
    });
  },
);
