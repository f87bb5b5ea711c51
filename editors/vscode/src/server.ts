// Starts and stops the language server, and keeps its verdict on each open file.

import * as vscode from "vscode";
import { LanguageClient, State, type StaticFeature } from "vscode-languageclient/node";
import { findProgram } from "./program.ts";
import { LANGUAGE, type Outcome, outcomeNotification, type Status, statusNotification } from "./protocol.ts";
import { isEditable } from "./target.ts";

export class Server {
  readonly log = vscode.window.createOutputChannel("llgram", { log: true });

  private readonly changed = new vscode.EventEmitter<Status | undefined>();
  /** Fires with a file's new status, and without one when the server has started or stopped. */
  readonly onDidChange = this.changed.event;

  private readonly outcomes = new vscode.EventEmitter<Outcome>();
  readonly onOutcome = this.outcomes.event;

  /** Whether anything has needed the server yet. */
  wasStarted = false;

  private readonly statuses = new Map<string, Status>();
  private readonly bundle: string;
  private current: LanguageClient | undefined;
  /** Starts and stops wait for each other here, so that there is never a second server. */
  private transitions = Promise.resolve();
  private pendingTransitions = 0;

  constructor(context: vscode.ExtensionContext) {
    this.bundle = context.asAbsolutePath("dist");
    context.subscriptions.push(
      vscode.workspace.onDidCloseTextDocument((document) => this.statuses.delete(document.uri.toString())),
    );
  }

  /** The client, while the server is running. */
  get client(): LanguageClient | undefined {
    return this.current?.isRunning() ? this.current : undefined;
  }

  get isDown(): boolean {
    return this.pendingTransitions === 0 && (this.current?.state ?? State.Stopped) !== State.Starting && !this.client;
  }

  statusOf(document: vscode.TextDocument): Status | undefined {
    return this.statuses.get(document.uri.toString());
  }

  /** Starts the server, in place of the one that is running. */
  restart(): Promise<void> {
    this.wasStarted = true;
    return this.enqueue(async () => {
      await this.stopClient();
      await this.startClient();
    });
  }

  /** Waits for a start that is under way, else starts the server if it is down. Returns whether it is running. */
  async ensureRunning(): Promise<boolean> {
    await this.transitions;
    if (!this.client) {
      await this.restart();
    }
    return this.client !== undefined;
  }

  stop(): Promise<void> {
    return this.enqueue(() => this.stopClient());
  }

  private enqueue(transition: () => Promise<void>): Promise<void> {
    this.pendingTransitions += 1;
    this.transitions = this.transitions
      .then(transition)
      .catch((error: unknown) => this.log.error(String(error)))
      .finally(() => {
        this.pendingTransitions -= 1;
        this.changed.fire(undefined);
      });
    return this.transitions;
  }

  /** The path of the `llgram` program. If there is none, tells the user how to get it. */
  locateProgram(): string | undefined {
    const settings = vscode.workspace.getConfiguration("llgram");
    // VS Code leaves out an untrusted workspace's value: see `restrictedConfigurations` in package.json.
    const setting = settings.get("server.path", "").trim();
    const command = findProgram({
      setting,
      bundle: this.bundle,
      searchPath: process.env.PATH ?? "",
      trustedFolder: vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined,
    });
    if (command === undefined) {
      void explainMissingProgram(setting);
    }
    return command;
  }

  private async startClient(): Promise<void> {
    const command = this.locateProgram();
    if (command === undefined) {
      return;
    }

    this.log.info(`Starting ${command}`);
    const client: LanguageClient = new LanguageClient(
      "llgram",
      "llgram",
      { command, args: ["lsp"] },
      {
        documentSelector: [{ language: LANGUAGE }],
        outputChannel: this.log,
        middleware: {
          handleDiagnostics: (uri, diagnostics, next) => next(uri, isEditable(uri) ? diagnostics : []),
          workspace: {
            // A change that also restarts the server must not be sent to the one that is stopping.
            didChangeConfiguration: (sections, next) =>
              this.enqueue(() => (this.client === client ? next(sections) : Promise.resolve())),
          },
        },
        initializationOptions: () => vscode.workspace.getConfiguration("llgram"),
        // eslint-disable-next-line @typescript-eslint/no-deprecated -- the server is told, so that it need not ask
        synchronize: { configurationSection: "llgram" },
      },
    );
    client.registerFeature(experimentalCapabilities);
    client.onNotification(outcomeNotification, (outcome) => this.outcomes.fire(outcome));
    client.onNotification(statusNotification, (status) => {
      this.statuses.set(vscode.Uri.parse(status.uri).toString(), status);
      this.changed.fire(status);
    });
    client.onDidChangeState(() => {
      this.statuses.clear();
      this.changed.fire(undefined);
    });
    this.current = client;
    await client.start();
  }

  private async stopClient(): Promise<void> {
    const client = this.client;
    this.current = undefined;
    // A server that does not answer is killed, and must not keep the next one from starting.
    await client?.dispose().catch((error: unknown) => this.log.warn(String(error)));
  }
}

const experimentalCapabilities: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { llgramStatus: true, llgramOutcome: true, llgramExplicitCompletion: true };
  },
  initialize() {},
  getState: () => ({ kind: "static" }),
  clear() {},
};

async function explainMissingProgram(setting: string): Promise<void> {
  const problem =
    setting === ""
      ? "The llgram program is not in this extension or on PATH."
      : `The setting llgram.server.path names "${setting}", but there is no such program.`;
  const advice = 'To get it, run "cargo install --path ." in a checkout of llgram.';
  const choice = await vscode.window.showErrorMessage(`${problem} ${advice}`, "Open Setting", "Try Again");
  if (choice === "Open Setting") {
    await vscode.commands.executeCommand("workbench.action.openSettings", "llgram.server.path");
  } else if (choice === "Try Again") {
    await vscode.commands.executeCommand("llgram.restartServer");
  }
}
