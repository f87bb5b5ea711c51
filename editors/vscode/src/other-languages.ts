// LLVM IR and flex also use `.ll`. When the server finds one of them, this offers to switch the file's language.

import * as vscode from "vscode";
import type { Status } from "./protocol.ts";
import type { Server } from "./server.ts";

/** The ids under which other extensions provide these languages. */
const LANGUAGE_IDS: Record<string, string[]> = {
  "LLVM IR": ["llvm", "llvm-ir"],
  flex: ["lex", "flex"],
};

export function offerOtherLanguages(server: Server): vscode.Disposable {
  const offered = new Set<string>();
  return server.onDidChange((status) => {
    if (status?.verdict === "not-a-grammar" && !offered.has(status.uri)) {
      offered.add(status.uri);
      void offer(status);
    }
  });
}

async function offer({ uri, text: language }: Status): Promise<void> {
  const file = vscode.Uri.parse(uri);
  const installed = await vscode.languages.getLanguages();
  const id = LANGUAGE_IDS[language]?.find((candidate) => installed.includes(candidate));
  const switchNow = `Switch to ${id === undefined ? "Plain Text" : language}`;
  const choice = await vscode.window.showInformationMessage(
    `${vscode.workspace.asRelativePath(file)} looks like ${language}, not a grammar.`,
    switchNow,
    "Choose Language…",
  );
  if (choice === switchNow) {
    await vscode.languages.setTextDocumentLanguage(await vscode.workspace.openTextDocument(file), id ?? "plaintext");
  } else if (choice !== undefined) {
    await vscode.window.showTextDocument(file);
    await vscode.commands.executeCommand("workbench.action.editor.changeLanguageMode");
  }
}
