// Opens the page of a grammar in headless Chromium, and records what a page must never do.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";

export interface Report {
  page: Page;
  /** Script errors, dialogs, and requests for anything but the page itself. */
  violations: string[];
}

export function environment(name: string): string {
  const value = process.env[name];
  if (!value) {
    throw new Error(`${name} is not set; run editors/test page`);
  }
  return value;
}

export function launch(): Promise<Browser> {
  return chromium.launch({ executablePath: environment("CHROMIUM"), args: ["--disable-gpu"] });
}

export async function openReport(
  browser: Browser,
  grammar: string,
  inputs: string[] = [],
  options: BrowserContextOptions = {},
): Promise<Report> {
  const folder = mkdtempSync(join(tmpdir(), "llgram-page-"));
  try {
    const file = join(folder, "report.html");
    const flags = inputs.flatMap((input) => ["--input", input]);
    execFileSync(environment("LLGRAM"), ["report", "-", "-o", file, ...flags], { input: grammar });
    return await openFile(browser, file, options);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function openFile(browser: Browser, file: string, options: BrowserContextOptions): Promise<Report> {
  const url = pathToFileURL(file).href;
  const page = await browser.newPage({ viewport: { width: 1200, height: 800 }, offline: true, ...options });
  const violations: string[] = [];
  page.on("pageerror", (error) => violations.push(error.message));
  page.on("console", (message) => violations.push(message.text()));
  page.on("dialog", (dialog) => {
    violations.push(dialog.message());
    void dialog.dismiss();
  });
  page.on("request", (request) => {
    if (request.url() !== url) {
      violations.push(request.url());
    }
  });
  await page.goto(url);
  return { page, violations };
}
