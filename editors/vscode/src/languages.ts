// File extensions that llgram shares with other languages: `.ll` with LLVM IR and flex, `.ebnf` and `.bnf` with any.

import * as vscode from "vscode";
import { LANGUAGE, type Status } from "./protocol.ts";
import type { Server } from "./server.ts";
import { extensionOf } from "./target.ts";

/** The ids under which other extensions provide these languages. */
const LANGUAGE_IDS: Record<string, string[]> = {
  "LLVM IR": ["llvm", "llvm-ir"],
  flex: ["lex", "flex"],
};

/**
 * Makes a `.ebnf` or `.bnf` file a grammar if it opens as plain text. To list these extensions in package.json would
 * take such files away from any other extension that claims them.
 */
export function adoptUnclaimedFiles(): vscode.Disposable {
  const seen = new Set<string>();
  function adopt(document: vscode.TextDocument): void {
    const [uri, extension] = [document.uri.toString(), extensionOf(document.uri)];
    if (!["ebnf", "bnf"].includes(extension) || seen.has(uri)) {
      return;
    }
    seen.add(uri);
    const associations = Object.keys(vscode.workspace.getConfiguration("files").get("associations", {}));
    if (document.languageId === "plaintext" && !associations.some((pattern) => pattern.endsWith(`*.${extension}`))) {
      void vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
    }
  }
  vscode.workspace.textDocuments.forEach(adopt);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(adopt),
    // A change of language fires both events too, but leaves the document open. The user's choice then stands.
    vscode.workspace.onDidCloseTextDocument((document) => document.isClosed && seen.delete(document.uri.toString())),
  );
}

/** When the server finds LLVM IR or flex in a `.ll` file, offers to switch the file's language. */
export function offerOtherLanguages(server: Server): vscode.Disposable {
  const offered = new Set<string>();
  return server.onDidChange((status) => {
    if (status?.verdict === "not-a-grammar" && status.text in LANGUAGE_IDS && !offered.has(status.uri)) {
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
