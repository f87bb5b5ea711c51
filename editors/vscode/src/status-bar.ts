// The status bar item with the verdict on the active grammar.

import * as vscode from "vscode";
import { LANGUAGE, type Status } from "./protocol.ts";
import type { Server } from "./server.ts";

interface Appearance {
  icon: string;
  tooltip: string;
  command: string;
}

const SHOW_PROBLEMS = "workbench.actions.view.problems";

const APPEARANCES: Record<Status["verdict"], Appearance> = {
  ll: { icon: "check", tooltip: "Show the grammar", command: "llgram.showGrammar" },
  conflicts: { icon: "warning", tooltip: "Show the conflicts", command: SHOW_PROBLEMS },
  errors: { icon: "error", tooltip: "Show the errors", command: SHOW_PROBLEMS },
  empty: { icon: "info", tooltip: "Start from an example", command: "llgram.newGrammar" },
  "not-a-grammar": {
    icon: "info",
    tooltip: "This file is in another language. Choose it",
    command: "workbench.action.editor.changeLanguageMode",
  },
};

const IMPORTABLE: Appearance = { icon: "info", tooltip: "Import it as .ll", command: "llgram.importActiveFile" };

const DOWN: Appearance = { icon: "debug-disconnect", tooltip: "Start the server", command: "llgram.restartServer" };

export function showVerdicts(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("verdict", vscode.StatusBarAlignment.Left);
  item.name = "llgram Verdict";

  function show(text: string, { icon, tooltip, command }: Appearance, summary?: string | null): void {
    item.text = `$(${icon}) ${text}`;
    item.tooltip = summary ? `${summary}\n\nllgram: ${tooltip}` : `llgram: ${tooltip}`;
    item.command = command;
    item.show();
  }

  function update(): void {
    const document = vscode.window.activeTextEditor?.document;
    const status = document && server.statusOf(document);
    if (document?.languageId !== LANGUAGE) {
      item.hide();
    } else if (status) {
      show(status.text, status.import ? IMPORTABLE : APPEARANCES[status.verdict], status.summary);
    } else if (server.isDown) {
      show("llgram is not running", DOWN);
    } else {
      item.hide();
    }
  }

  return vscode.Disposable.from(
    item,
    server.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    // A change of language closes the document and opens it again.
    vscode.workspace.onDidOpenTextDocument(update),
  );
}
