// The extension's entry: its commands, and the parts that listen to the server.

import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient/node";
import { offerOtherLanguages } from "./other-languages.ts";
import { GrammarPanel } from "./panel.ts";
import { LANGUAGE } from "./protocol.ts";
import { Server } from "./server.ts";
import { showVerdicts } from "./status-bar.ts";

let activeServer: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = new Server(context);
  activeServer = server;

  context.subscriptions.push(
    showVerdicts(server),
    offerOtherLanguages(server),
    vscode.commands.registerCommand("llgram.restartServer", () => server.restart()),
    vscode.commands.registerCommand("llgram.showLog", () => server.log.show()),
    vscode.commands.registerCommand("llgram.showReferences", showReferences.bind(undefined, server)),
    registerGrammarCommand("llgram.showGrammar", server, (file) => GrammarPanel.show(context, server, file)),
    registerGrammarCommand("llgram.makeActiveFileLl1", server, (file) =>
      vscode.commands.executeCommand("llgram.makeLl1", file.toString()),
    ),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("llgram.server.path")) {
        await server.restart();
      }
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await activeServer?.stop();
}

/** A command on the grammar whose menu it was chosen from, else on the active one. */
function registerGrammarCommand(id: string, server: Server, run: (file: vscode.Uri) => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(id, async (target: unknown) => {
    const document =
      target instanceof vscode.Uri
        ? await vscode.workspace.openTextDocument(target)
        : vscode.window.activeTextEditor?.document;
    if (document?.languageId !== LANGUAGE) {
      void vscode.window.showInformationMessage("Open a grammar first.");
      return;
    }
    if (!server.client) {
      await server.restart();
    }
    if (server.client) {
      await run(document.uri);
    }
  });
}

/** Runs the code lens "N uses". VS Code's own command takes its classes, not the protocol's JSON. */
async function showReferences(server: Server, uri: string, at: lsp.Position, uses: lsp.Location[]): Promise<void> {
  const convert = server.client?.protocol2CodeConverter;
  if (convert) {
    await vscode.commands.executeCommand(
      "editor.action.showReferences",
      convert.asUri(uri),
      convert.asPosition(at),
      await convert.asReferences(uses),
    );
  }
}
