// "New Grammar from Example…": opens a copy of one of the project's example grammars as an untitled document.

import * as vscode from "vscode";
import { LANGUAGE } from "../protocol.ts";

/** The walkthrough passes "beside", so that it stays visible. */
export async function newGrammar(examples: vscode.Uri, placement?: unknown): Promise<void> {
  const names = (await vscode.workspace.fs.readDirectory(examples)).map(([name]) => name);
  const items = await Promise.all(
    names.map(async (name) => {
      const content = new TextDecoder().decode(await vscode.workspace.fs.readFile(vscode.Uri.joinPath(examples, name)));
      return { label: name.replace(/\.ll$/, ""), detail: openingComment(content), content };
    }),
  );
  items.sort((one, other) => one.label.localeCompare(other.label));
  const example = await vscode.window.showQuickPick(items, { title: "New Grammar", matchOnDetail: true });
  if (example) {
    const document = await vscode.workspace.openTextDocument({ language: LANGUAGE, content: example.content });
    await vscode.window.showTextDocument(document, placement === "beside" ? vscode.ViewColumn.Beside : undefined);
  }
}

function openingComment(grammar: string): string | undefined {
  return /^(?:\/\/|[/(]\*) *(.*?) *(?:\*[/)])?$/m.exec(grammar)?.[1];
}
