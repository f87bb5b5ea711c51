// "Import as .ll": converts a Bison, ANTLR or W3C EBNF grammar, and opens the result.

import * as vscode from "vscode";
import { type CommandLine, operandOf, reportFailure } from "../command-line.ts";
import { notify, showText } from "../notifications.ts";
import { LANGUAGE } from "../protocol.ts";
import type { Server } from "../server.ts";
import { isEditable, nameOf, stemOf } from "../target.ts";

/** A menu passes the file that was clicked, and the explorer also all selected files, which make one grammar. */
export async function importGrammar(
  server: Server,
  program: CommandLine,
  clicked: unknown,
  selected: unknown,
): Promise<void> {
  const given: unknown[] = Array.isArray(selected) ? selected : [clicked];
  const files = given.filter((file) => file instanceof vscode.Uri);
  const documents = await Promise.all(files.map((file) => vscode.workspace.openTextDocument(file)));
  const [source = vscode.window.activeTextEditor?.document, ...others] = documents;
  if (!source) {
    notify("info", "Open a Bison, ANTLR or W3C EBNF grammar first.");
    return;
  }
  if (others.length === 0 && server.statusOf(source)?.import) {
    await vscode.commands.executeCommand("llgram.import", source.uri.toString());
    return;
  }

  const operands = [source, ...others].map((document) => operandOf(document));
  const output = await program.run("Import", ["import"], operands);
  if (output?.status === 0) {
    const result = await createBeside(source, output.stdout);
    await vscode.window.showTextDocument(result, { preview: false });
    const done = `Imported ${nameOf(source.uri)} as ${nameOf(result.uri)}.`;
    if (output.stderr === "") {
      notify("info", done);
    } else {
      notify("info", `${done} The notes say what was left out or changed.`, {
        "Show Notes": () => showText("Import - notes", output.stderr),
      });
    }
  } else if (output) {
    reportFailure("Import", output);
  }
}

/** Writes NAME.ll beside the source, or NAME-2.ll and so on: it never replaces a file. */
async function createBeside(source: vscode.TextDocument, content: string): Promise<vscode.TextDocument> {
  if (source.isUntitled || !isEditable(source.uri)) {
    return vscode.workspace.openTextDocument({ language: LANGUAGE, content });
  }
  const folder = vscode.Uri.joinPath(source.uri, "..");
  const taken = new Set((await vscode.workspace.fs.readDirectory(folder)).map(([name]) => name.toLowerCase()));
  let name = `${stemOf(source.uri)}.ll`;
  for (let number = 2; taken.has(name.toLowerCase()); number += 1) {
    name = `${stemOf(source.uri)}-${number}.ll`;
  }
  const file = vscode.Uri.joinPath(folder, name);
  await vscode.workspace.fs.writeFile(file, new TextEncoder().encode(content));
  return vscode.workspace.openTextDocument(file);
}
