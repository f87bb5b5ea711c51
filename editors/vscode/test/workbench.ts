// The real VS Code workbench with the packaged extension: code-server on loopback, in headless Chromium.
// `editors/test` provides the programs, in environment variables.

import assert from "node:assert/strict";
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { type Browser, chromium, type FrameLocator, type Locator, type Page } from "playwright-core";

/** Only a failing test waits this long. */
const TIMEOUT_MILLISECONDS = Number(process.env.TIMEOUT_SECONDS ?? 180) * 1000;

const ATTEMPT_MILLISECONDS = 8000;

/** The tests run on default settings. These only keep the workbench offline, and saving as it is on the desktop. */
const BASE_SETTINGS = {
  "chat.disableAIFeatures": true,
  // Without the chat, this side bar would be empty.
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "extensions.autoCheckUpdates": false,
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "workbench.enableExperiments": false,
  "files.autoSave": "off",
};

const HINT = 'span[class*="dyn-rule"]';

export interface Options {
  /** The workspace's files, by path. One that starts with `#!` is made executable. */
  files: Record<string, string>;
  settings?: object;
  isTrusted?: boolean;
  viewport?: { width: number; height: number };
  scale?: number;
}

export function environment(name: string): string {
  const value = process.env[name];
  assert(value, `${name} is not set: run this with editors/test`);
  return value;
}

/** The text of one of the project's example grammars. */
export function example(name: string): string {
  return fs.readFileSync(path.join(environment("PROJECT"), "grammars", name), "utf8");
}

/** Repeats the action until it stops throwing. */
export async function eventually<T>(action: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + TIMEOUT_MILLISECONDS;
  for (;;) {
    try {
      return await action();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await sleep(200);
    }
  }
}

export class Workbench {
  readonly home = fs.mkdtempSync(path.join(os.tmpdir(), "llgram-vscode-"));
  readonly workspace = path.join(this.home, "grammars");
  page!: Page;
  private readonly options: Options;
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;

  constructor(options: Options) {
    this.options = options;
  }

  /** Starts the workbench before the tests of this file, and stops it after them. */
  shareBetweenTests(): this {
    before(() => this.start());
    after(() => this.stop());
    return this;
  }

  /** A test that starts by opening the file, and leaves a screenshot of how it ended. */
  story(name: string, file: string | undefined, steps: () => Promise<void>): void {
    test(name, async () => {
      try {
        if (file !== undefined) {
          await this.open(file);
        }
        await steps();
      } finally {
        await this.screenshot(name.replaceAll(/\W+/g, "-"));
        await this.page.keyboard.press("Escape");
      }
    });
  }

  async start(): Promise<void> {
    for (const [name, text] of Object.entries(this.options.files)) {
      write(path.join(this.workspace, name), text);
    }
    const settings = { ...BASE_SETTINGS, ...this.options.settings };
    write(path.join(this.home, "data", "User", "settings.json"), JSON.stringify(settings));
    this.configure({});
    const address = await this.startServer();
    this.browser = await chromium.launch({
      executablePath: environment("CHROMIUM"),
      args: ["--disable-gpu", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    this.page = await this.browser.newPage({
      viewport: this.options.viewport ?? { width: 1400, height: 800 },
      colorScheme: "dark",
      reducedMotion: "reduce",
      deviceScaleFactor: this.options.scale ?? 1,
    });
    this.page.setDefaultTimeout(TIMEOUT_MILLISECONDS);
    await this.page.goto(`${address}?folder=${encodeURIComponent(this.workspace)}`);
    await this.page.locator(".explorer-item").first().waitFor();
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    if (this.server && this.killServer()) {
      await once(this.server, "exit");
    }
    fs.rmSync(this.home, { recursive: true, force: true, maxRetries: 10 });
  }

  /** Replaces the machine's settings, which overrule the user's. */
  configure(settings: object): void {
    write(path.join(this.home, "data", "Machine", "settings.json"), JSON.stringify(settings));
  }

  get editor(): Locator {
    return this.page.locator(".editor-group-container").first().locator(".monaco-editor[data-uri]").first();
  }

  get hints(): Locator {
    return this.editor.locator(`.view-line ${HINT}`);
  }

  get lenses(): Locator {
    return this.editor.locator(".codelens-decoration a");
  }

  /** The text of a file in the workspace. */
  read(name: string): string {
    return fs.readFileSync(path.join(this.workspace, name), "utf8");
  }

  get errors(): Locator {
    return this.editor.locator(".squiggly-error");
  }

  get verdict(): Locator {
    return this.page.locator('.statusbar-item[id="llgram.llgram.verdict"]');
  }

  get panel(): FrameLocator {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  position(text: string): Locator {
    return this.page.locator('[id="status.editor.selection"]', { hasText: text });
  }

  /** Waits for a notification in the list of them, since a toast may be gone before a slow machine gets to it. */
  async notification(text: RegExp, cause?: () => Promise<void>): Promise<Locator> {
    const message = this.page.locator(".notification-list-item-message", { hasText: text });
    const item = this.page.locator(".notifications-center .notification-list-item", { has: message }).first();
    await this.summon(item, async () => {
      await cause?.();
      await this.run("Notifications: Show Notifications");
    });
    return item;
  }

  /** Repeats a command that changes nothing until it gives the notification: a click in the palette can be lost. */
  async runFor(text: RegExp, title: string): Promise<void> {
    await this.notification(text, () => this.run(title));
  }

  async clickButton(notification: RegExp, name: string): Promise<void> {
    await (await this.notification(notification)).getByRole("button", { name }).click();
  }

  async open(name: string): Promise<void> {
    const editor = this.page.locator(`.monaco-editor.focused[data-uri$="/${name}"]`);
    await this.clickFor(editor, this.page.getByRole("treeitem", { name }).first(), 2);
  }

  /** Runs a command from the palette. */
  async run(title: string): Promise<void> {
    await this.quickInput(`>${title}`, title);
  }

  /** Chooses an entry of the list that a command has opened. */
  async pick(entry: string): Promise<void> {
    await this.page.locator(".quick-input-widget .monaco-list-row", { hasText: entry }).first().click();
  }

  /** Types on the keyboard. Playwright has no key for a character such as `ε`, and enters it as an input method does. */
  async type(text: string): Promise<void> {
    await this.page.keyboard.type(text);
  }

  async goTo(line: number, column: number): Promise<void> {
    await this.quickInput(`:${line}:${column}`, `line ${line}`);
    await this.position(`Ln ${line}, Col ${column}`).waitFor();
  }

  async expectVerdict(text: string | RegExp): Promise<void> {
    await this.verdict.filter({ hasText: text }).waitFor();
  }

  /** The lines that an editor shows, without hints. */
  async text(editor = this.editor): Promise<string> {
    const lines = await editor
      .locator(".view-line")
      .evaluateAll(
        (elements: HTMLElement[], hint) =>
          elements
            .sort((one, other) => one.offsetTop - other.offsetTop)
            .map((line) =>
              [...line.querySelectorAll(`span > span:not(${hint})`)].map((part) => part.textContent).join(""),
            ),
        HINT,
      );
    return lines.join("\n").replaceAll("\u00a0", " ").trimEnd();
  }

  async expectText(expected: string | RegExp, editor = this.editor): Promise<void> {
    await eventually(async () => {
      const text = await this.text(editor);
      if (typeof expected === "string") {
        assert.equal(text, expected);
      } else {
        assert.match(text, expected);
      }
    });
  }

  /** Waits for a read-only text that a notification's button has opened, and closes it. */
  async expectTextView(expected: RegExp): Promise<void> {
    await this.expectText(expected, this.page.locator('.monaco-editor[data-uri^="llgram-view"]').first());
    await this.run("View: Close Editor");
  }

  /** Repeats the action until the element shows: a hover or a menu does not wait for a server that is still busy. */
  async summon(element: Locator, action: () => Promise<void>): Promise<void> {
    await eventually(async () => {
      if (!(await element.isVisible())) {
        await action();
        await element.waitFor({ timeout: ATTEMPT_MILLISECONDS });
      }
    });
  }

  /** Clicks the target until the element shows: a click is lost if the target is redrawn at that moment. */
  async clickFor(element: Locator, target: Locator, clickCount = 1): Promise<void> {
    await this.summon(element, () => target.click({ clickCount, timeout: ATTEMPT_MILLISECONDS }));
  }

  async screenshot(name: string): Promise<void> {
    await this.page.screenshot({ path: path.join(environment("SCREENSHOTS"), `vscode-${name}.png`) });
  }

  /** Ends the whole process group, which has the extension host and the language server in it, if it is running. */
  private killServer(): boolean {
    const { pid, exitCode, signalCode } = this.server ?? {};
    return pid !== undefined && exitCode === null && signalCode === null && process.kill(-pid, "SIGKILL");
  }

  private async quickInput(text: string, entry: string): Promise<void> {
    const widget = this.page.locator(".quick-input-widget");
    await eventually(async () => {
      // An open palette does not show the commands that were registered since it opened.
      if (await widget.isVisible()) {
        await this.page.keyboard.press("Escape");
      }
      await this.page.keyboard.press("F1");
      await widget.locator("input").first().fill(text, { timeout: ATTEMPT_MILLISECONDS });
      await widget.locator(".monaco-list-row", { hasText: entry }).first().click({ timeout: ATTEMPT_MILLISECONDS });
    });
  }

  private async startServer(): Promise<string> {
    const command = [environment("CODE_SERVER"), "--disable-telemetry", "--disable-update-check"];
    command.push("--user-data-dir", `${this.home}/data`, "--extensions-dir", `${this.home}/extensions`);
    // An empty gallery turns the marketplace off.
    const env = { PATH: process.env.PATH, HOME: this.home, EXTENSIONS_GALLERY: "{}" };
    execFileSync(process.execPath, [...command, "--install-extension", environment("VSIX")], { env });

    command.push("--auth", "none", "--bind-addr", "127.0.0.1:0", "--disable-proxy");
    if (this.options.isTrusted ?? true) {
      command.push("--disable-workspace-trust");
    }
    const logFile = path.join(this.home, "server.log");
    const log = fs.openSync(logFile, "w");
    this.server = spawn(process.execPath, command, { env, detached: true, stdio: ["ignore", log, log] });
    process.once("exit", () => this.killServer());
    return eventually(() => {
      const output = fs.readFileSync(logFile, "utf8");
      const address = /http:\/\/127\.0\.0\.1:\d+\//.exec(output)?.[0];
      assert(address, `code-server did not start:\n${output}`);
      return address;
    });
  }
}

function write(file: string, text: string): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
}
