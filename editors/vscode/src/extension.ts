// The extension's entry point: it registers the commands and the parts that listen to the server.

import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient/node";
import { CommandLine } from "./command-line.ts";
import { compareWithCommit, compareWithFile, compareWithSaved } from "./commands/compare.ts";
import { exportReport, exportSets, exportTable, generateParser } from "./commands/export.ts";
import { importGrammar } from "./commands/import.ts";
import { newGrammar } from "./commands/new-grammar.ts";
import { adoptUnclaimedFiles, offerOtherLanguages } from "./languages.ts";
import { provideTextViews, showOutcome } from "./notifications.ts";
import { GrammarPanel } from "./panel.ts";
import { Server } from "./server.ts";
import { showVerdicts } from "./status-bar.ts";
import { isGrammar, isImportable, TargetPicker } from "./target.ts";

let activeServer: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = new Server(context);
  activeServer = server;
  const program = new CommandLine(server);
  const targets = new TargetPicker();
  const { registerCommand } = vscode.commands;

  /** A command on the document whose menu it was chosen from, else on the grammar that the user is working on. */
  function documentCommand(id: string, run: (document: vscode.TextDocument) => unknown, accepts = isGrammar) {
    return registerCommand(id, async (target: unknown) => {
      const document = await targets.pick(target, accepts);
      if (document) {
        await run(document);
      } else {
        void vscode.window.showInformationMessage("Open a grammar first.");
      }
    });
  }

  function serverCommand(id: string, run: (file: vscode.Uri) => unknown) {
    return documentCommand(id, async (document) => {
      if (await server.ensureRunning()) {
        await run(document.uri);
      }
    });
  }

  // The extension is also activated for plain text, so the server starts only with the first grammar.
  async function startFor(documents: readonly vscode.TextDocument[]): Promise<void> {
    if (!server.wasStarted && documents.some(isGrammar)) {
      await server.restart();
    }
  }

  async function restartIfStarted(): Promise<void> {
    if (server.wasStarted) {
      await server.restart();
    }
  }

  const isComparable = (document: vscode.TextDocument) => isGrammar(document) || isImportable(document);
  // The client library registers the server's commands too, so none of these may have the name of one.
  context.subscriptions.push(
    targets,
    provideTextViews(),
    showVerdicts(server),
    offerOtherLanguages(server),
    server.onOutcome(showOutcome),
    registerCommand("llgram.restartServer", () => server.restart()),
    registerCommand("llgram.showLog", () => server.log.show()),
    registerCommand("llgram.showReferences", showReferences.bind(undefined, server)),
    registerCommand(
      "llgram.newGrammar",
      newGrammar.bind(undefined, vscode.Uri.joinPath(context.extensionUri, "dist/examples")),
    ),
    registerCommand("llgram.importActiveFile", importGrammar.bind(undefined, server, program)),
    serverCommand("llgram.showGrammar", (file) => GrammarPanel.show(context, server, file)),
    serverCommand("llgram.makeActiveFileLl1", (file) =>
      vscode.commands.executeCommand("llgram.makeLl1", file.toString()),
    ),
    serverCommand("llgram.makeActiveFileParsable", (file) =>
      vscode.commands.executeCommand("llgram.keepRules", file.toString()),
    ),
    documentCommand("llgram.generateParser", (grammar) => generateParser(program, grammar)),
    documentCommand("llgram.exportReport", (grammar) => exportReport(program, grammar, GrammarPanel.inputOf(grammar))),
    documentCommand("llgram.exportSets", (grammar) => exportSets(program, grammar)),
    documentCommand("llgram.exportTable", (grammar) => exportTable(program, grammar)),
    documentCommand("llgram.compareWithFile", (grammar) => compareWithFile(program, grammar), isComparable),
    documentCommand("llgram.compareWithSaved", (grammar) => compareWithSaved(program, grammar), isComparable),
    documentCommand("llgram.compareWithCommit", (grammar) => compareWithCommit(program, grammar), isComparable),
    vscode.workspace.onDidOpenTextDocument((document) => startFor([document])),
    vscode.workspace.onDidGrantWorkspaceTrust(restartIfStarted),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("llgram.server.path")) {
        await restartIfStarted();
      }
    }),
    adoptUnclaimedFiles(),
  );
  await startFor(vscode.workspace.textDocuments);
}

export async function deactivate(): Promise<void> {
  await activeServer?.stop();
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
