// "Show Grammar": the server's page for a grammar, beside its file. There is one panel, which follows the active grammar.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { type View, viewRequest } from "./protocol.ts";
import type { Server } from "./server.ts";
import { isEditable, isGrammar, nameOf } from "./target.ts";
import type { FromWebview, ToWebview } from "./webview/messages.ts";

export class GrammarPanel {
  private static current: GrammarPanel | undefined;

  static show(context: vscode.ExtensionContext, server: Server, file: vscode.Uri): void {
    GrammarPanel.current ??= new GrammarPanel(vscode.Uri.joinPath(context.extensionUri, "dist"), server, file);
    GrammarPanel.current.panel.reveal(undefined, true);
    GrammarPanel.current.follow(file);
  }

  /** The text in the input box for this grammar, while the panel is open. */
  static inputOf(grammar: vscode.TextDocument): string | undefined {
    return GrammarPanel.current?.inputs.get(grammar.uri.toString());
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
  private request: vscode.CancellationTokenSource | undefined;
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
      this.panel.onDidChangeViewState(() => this.renderIfStale()),
      server.onDidChange((status) => {
        if (status?.uri === this.file.toString()) {
          this.refresh();
        }
      }),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        const file = editor && isGrammar(editor.document) ? editor.document.uri : undefined;
        if (file && isEditable(file) && file.toString() !== this.file.toString()) {
          this.follow(file);
        }
      }),
    );
    this.panel.onDidDispose(() => {
      listeners.dispose();
      this.request?.cancel();
      GrammarPanel.current = undefined;
    });
  }

  private follow(file: vscode.Uri): void {
    this.file = file;
    this.panel.title = `Grammar of ${nameOf(file)}`;
    this.refresh();
  }

  private async receive(message: FromWebview): Promise<void> {
    switch (message.kind) {
      case "loaded":
        await this.panel.webview.postMessage(this.latest);
        break;
      case "run":
        this.inputs.set(message.file, message.input);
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
    this.renderIfStale();
  }

  /** A hidden panel asks for nothing, and a newer request cancels the one before it. */
  private renderIfStale(): void {
    if (!this.isStale || !this.panel.visible) {
      return;
    }
    this.isStale = false;
    this.request?.cancel();
    this.request = new vscode.CancellationTokenSource();
    const { token } = this.request;
    this.render(token).catch((error: unknown) => {
      if (!token.isCancellationRequested) {
        this.server.log.warn(`Show Grammar: ${String(error)}`);
      }
    });
  }

  private async render(token: vscode.CancellationToken): Promise<void> {
    const file = this.file.toString();
    const input = this.inputs.get(file);
    // The server knows only open files, and this one's editor may have been closed.
    await vscode.workspace.openTextDocument(this.file);
    const parameters = { textDocument: { uri: file }, inputs: input === undefined ? [] : [input] };
    const view = await this.server.client?.sendRequest(viewRequest, parameters, token);
    if (!view || token.isCancellationRequested) {
      return;
    }
    const isFirst = this.latest === undefined;
    this.latest = { file, body: view.body, input: input ?? "", revealInput: this.revealInput };
    this.revealInput = false;
    if (isFirst) {
      this.panel.webview.html = this.frame(view);
    } else {
      await this.panel.webview.postMessage(this.latest);
    }
  }

  /** The HTML document around the body. It holds no user text, and its policy allows only its own scripts and styles. */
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
            <textarea id="panel-input" aria-label="Text to parse" placeholder="Text to parse" rows="1" wrap="off" spellcheck="false"></textarea>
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
