// "Show Grammar": the server's page for a grammar, beside its file. There is one panel, which follows the active grammar.

import { randomUUID } from "node:crypto";
import path from "node:path";
import * as vscode from "vscode";
import { LANGUAGE, type View, viewRequest } from "./protocol.ts";
import type { Server } from "./server.ts";
import type { FromWebview, ToWebview } from "./webview/messages.ts";

export class GrammarPanel {
  private static current: GrammarPanel | undefined;

  static show(context: vscode.ExtensionContext, server: Server, file: vscode.Uri): void {
    GrammarPanel.current ??= new GrammarPanel(vscode.Uri.joinPath(context.extensionUri, "dist"), server, file);
    GrammarPanel.current.panel.reveal(undefined, true);
    GrammarPanel.current.follow(file);
  }

  private readonly panel: vscode.WebviewPanel;
  private readonly assets: vscode.Uri;
  private readonly server: Server;
  private file: vscode.Uri;
  /** The text last run in the input box, by file. */
  private readonly inputs = new Map<string, string>();
  private revealInput = false;
  /** The answer that the webview shows, or will show once it has loaded. */
  private latest: ToWebview | undefined;
  private isRendering = false;
  private isStale = false;

  private constructor(assets: vscode.Uri, server: Server, file: vscode.Uri) {
    this.assets = assets;
    this.server = server;
    this.file = file;
    this.panel = vscode.window.createWebviewPanel(
      "llgram.grammar",
      "Grammar",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableFindWidget: true, retainContextWhenHidden: true, localResourceRoots: [assets] },
    );
    const listeners = vscode.Disposable.from(
      this.panel.webview.onDidReceiveMessage((message: FromWebview) => this.receive(message)),
      this.panel.onDidChangeViewState(() => this.renderWhileStale()),
      server.onDidChange((status) => {
        if (status?.uri === this.file.toString()) {
          this.refresh();
        }
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (editor?.document.languageId === LANGUAGE && editor.document.uri.toString() !== this.file.toString()) {
          this.follow(editor.document.uri);
        }
      }),
    );
    this.panel.onDidDispose(() => {
      listeners.dispose();
      GrammarPanel.current = undefined;
    });
  }

  private get isOpen(): boolean {
    return GrammarPanel.current === this;
  }

  private follow(file: vscode.Uri): void {
    this.file = file;
    this.panel.title = `Grammar of ${path.posix.basename(file.path)}`;
    this.refresh();
  }

  private async receive(message: FromWebview): Promise<void> {
    switch (message.kind) {
      case "loaded":
        await this.panel.webview.postMessage(this.latest);
        break;
      case "run":
        this.inputs.set(this.file.toString(), message.input);
        this.revealInput = true;
        this.refresh();
        break;
      case "source":
        await goToSource(vscode.Uri.parse(message.file), message.start, message.end);
        break;
    }
  }

  private refresh(): void {
    this.isStale = true;
    void this.renderWhileStale();
  }

  /** One request at a time, and none while hidden: a burst of edits to a large grammar costs two pages, not one each. */
  private async renderWhileStale(): Promise<void> {
    if (this.isRendering) {
      return;
    }
    this.isRendering = true;
    while (this.isStale && this.isOpen && this.panel.visible) {
      this.isStale = false;
      // The last page stays. A request that an edit overtook is followed by that edit's status.
      await this.render().catch((error: unknown) => this.server.log.warn(`Show Grammar: ${String(error)}`));
    }
    this.isRendering = false;
  }

  private async render(): Promise<void> {
    const { revealInput } = this;
    const file = this.file.toString();
    const input = this.inputs.get(file);
    // The server knows only open files, and this one's editor may have been closed.
    await vscode.workspace.openTextDocument(this.file);
    const view = await this.server.client?.sendRequest(viewRequest, {
      textDocument: { uri: file },
      inputs: input === undefined ? [] : [input],
    });
    if (!view || !this.isOpen) {
      return;
    }
    const isFirst = this.latest === undefined;
    this.latest = { file, body: view.body, input: input ?? "", revealInput };
    if (revealInput) {
      this.revealInput = false;
    }
    if (isFirst) {
      this.panel.webview.html = this.frame(view);
    } else {
      await this.panel.webview.postMessage(this.latest);
    }
  }

  /** The document that every body is shown in. It holds no text of the user's, and only it can run or style anything. */
  private frame({ style, script }: View): string {
    const nonce = randomUUID();
    const asset = (name: string) => this.panel.webview.asWebviewUri(vscode.Uri.joinPath(this.assets, name)).toString();
    const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'`;
    return `<!doctype html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy" content="${policy}">
          <style nonce="${nonce}">${style}</style>
          <link nonce="${nonce}" rel="stylesheet" href="${asset("webview.css")}">
        </head>
        <body>
          <div id="panel-page"></div>
          <form id="panel-form">
            <input id="panel-input" aria-label="Text to parse" placeholder="Text to parse" spellcheck="false">
            <button>Parse</button>
          </form>
          <script nonce="${nonce}">${script}</script>
          <script nonce="${nonce}" src="${asset("webview.js")}"></script>
        </body>
      </html>`;
  }
}

async function goToSource(file: vscode.Uri, start: number, end: number): Promise<void> {
  const document = await vscode.workspace.openTextDocument(file);
  const editor = vscode.window.visibleTextEditors.find((visible) => visible.document === document);
  await vscode.window.showTextDocument(document, {
    viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One,
    selection: new vscode.Range(document.positionAt(start), document.positionAt(end)),
  });
}
