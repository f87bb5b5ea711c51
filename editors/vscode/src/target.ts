// Decides which document a command applies to.

import path from "node:path";
import * as vscode from "vscode";
import { LANGUAGE } from "./protocol.ts";

/** Keep the `when` clauses of package.json in step with this list. */
export const IMPORTABLE_EXTENSIONS = ["y", "yy", "ypp", "yxx", "yacc", "bison", "g4", "ebnf", "bnf"];

export function isGrammar(document: vscode.TextDocument): boolean {
  return document.languageId === LANGUAGE;
}

export function isImportable(document: vscode.TextDocument): boolean {
  return IMPORTABLE_EXTENSIONS.includes(extensionOf(document.uri));
}

/** False for an old revision, the sides of a diff, and other read-only views. */
export function isEditable({ scheme }: vscode.Uri): boolean {
  return vscode.workspace.fs.isWritableFileSystem(scheme) ?? ["untitled", "vscode-notebook-cell"].includes(scheme);
}

export function nameOf(file: vscode.Uri): string {
  return path.posix.basename(file.path);
}

export function stemOf(file: vscode.Uri): string {
  return path.posix.parse(file.path).name;
}

/** In lower case, without the dot. */
export function extensionOf(file: vscode.Uri): string {
  return path.posix.extname(file.path).slice(1).toLowerCase();
}

/** The folder of a document. An untitled one belongs to the first folder of the workspace, if there is one. */
export function folderOf(document: vscode.TextDocument): vscode.Uri | undefined {
  return document.isUntitled ? vscode.workspace.workspaceFolders?.[0]?.uri : vscode.Uri.joinPath(document.uri, "..");
}

export class TargetPicker implements vscode.Disposable {
  private lastGrammar = vscode.window.activeTextEditor?.document;
  private readonly listener = vscode.window.onDidChangeActiveTextEditor((editor) => {
    if (editor && isGrammar(editor.document) && isEditable(editor.document.uri)) {
      this.lastGrammar = editor.document;
    }
  });

  /**
   * `target` is the command's first argument, which a menu sets to its file. Otherwise the focus may be in the panel,
   * the walkthrough or a diff, so the search goes from the active editor to the visible ones to the last grammar.
   */
  async pick(
    target: unknown,
    accepts: (document: vscode.TextDocument) => boolean,
  ): Promise<vscode.TextDocument | undefined> {
    if (target instanceof vscode.Uri) {
      const document = await vscode.workspace.openTextDocument(target);
      return accepts(document) ? document : undefined;
    }
    const { activeTextEditor, visibleTextEditors } = vscode.window;
    const isCandidate = (document?: vscode.TextDocument) =>
      document !== undefined && !document.isClosed && isEditable(document.uri) && accepts(document);
    const visible = [activeTextEditor, ...visibleTextEditors].map((editor) => editor?.document).find(isCandidate);
    if (visible || !this.lastGrammar || !isCandidate(this.lastGrammar)) {
      return visible;
    }
    // Never change a document that is out of sight.
    return (await vscode.window.showTextDocument(this.lastGrammar, vscode.ViewColumn.Beside)).document;
  }

  dispose(): void {
    this.listener.dispose();
  }
}
