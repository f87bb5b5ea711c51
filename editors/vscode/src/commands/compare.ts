// The commands that check whether a grammar has the same language as another file, or as an earlier version of itself.

import { execFile } from "node:child_process";
import path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { type CommandLine, type Operand, operandOf, reportFailure } from "../command-line.ts";
import { notify, showText } from "../notifications.ts";
import { extensionOf, folderOf, IMPORTABLE_EXTENSIONS, nameOf } from "../target.ts";

export async function compareWithFile(program: CommandLine, grammar: vscode.TextDocument): Promise<void> {
  const file = await pickOtherGrammar(grammar);
  if (file) {
    const name = nameOf(file);
    // The copy needs a folder of its own if its name, or that of its lexer, could clash.
    const mayClash = name.toLowerCase() === nameOf(grammar.uri).toLowerCase() || extensionOf(file) === "g4";
    const other = operandOf(await vscode.workspace.openTextDocument(file), mayClash ? `other/${name}` : name);
    await compare(program, other, grammar);
  }
}

export async function compareWithSaved(program: CommandLine, grammar: vscode.TextDocument): Promise<void> {
  const name = nameOf(grammar.uri);
  if (grammar.isUntitled) {
    notify("info", `${name} has not been saved yet.`);
  } else if (!grammar.isDirty) {
    notify("info", `${name} has no unsaved changes.`);
  } else {
    const contents = await vscode.workspace.fs.readFile(grammar.uri);
    await compare(program, { name: `saved/${name}`, contents, origin: grammar.uri }, grammar);
  }
}

export async function compareWithCommit(program: CommandLine, grammar: vscode.TextDocument): Promise<void> {
  const name = nameOf(grammar.uri);
  // A repository's configuration can make Git run other programs.
  if (!vscode.workspace.isTrusted) {
    notify("warning", "Git runs only in a workspace that you trust.");
    return;
  }
  if (grammar.uri.scheme !== "file") {
    notify("info", `${name} is not a file in a Git repository.`);
    return;
  }
  let contents: Uint8Array;
  try {
    const options = { cwd: path.dirname(grammar.uri.fsPath), encoding: "buffer", maxBuffer: Infinity } as const;
    contents = (await promisify(execFile)("git", ["cat-file", "blob", `HEAD:./${name}`], options)).stdout;
  } catch (error) {
    const { stderr } = error as { stderr?: Buffer };
    const cause = stderr
      ?.toString()
      .split("\n")[0]
      ?.replace(/^fatal: /, "");
    notify("error", `Cannot read ${name} from the last commit: ${cause === "" ? "Git did not start" : String(cause)}`);
    return;
  }
  await compare(program, { name: `HEAD/${name}`, contents, origin: grammar.uri }, grammar);
}

async function compare(program: CommandLine, other: Operand, grammar: vscode.TextDocument): Promise<void> {
  const output = await program.run("Compare", ["compare"], [other, operandOf(grammar)]);
  if (!output) {
    return;
  }
  // The exit status is 1 for grammars that differ. The first line is the verdict.
  const [verdict] = output.stdout.split("\n");
  if (!verdict || (output.status !== 0 && output.status !== 1)) {
    reportFailure("Compare", output);
    return;
  }
  const details = output.stdout + output.stderr;
  const actions = { "Show Details": () => showText("Comparison", details) };
  notify(output.status === 0 ? "info" : "warning", verdict, details.trim() === verdict ? {} : actions);
}

/** Lists the open grammars first, untitled ones too, and then those of the workspace. */
async function pickOtherGrammar(grammar: vscode.TextDocument): Promise<vscode.Uri | undefined> {
  const extensions = ["ll", ...IMPORTABLE_EXTENSIONS];
  const open = vscode.workspace.textDocuments
    .filter((document) => document.languageId === grammar.languageId)
    .map((document) => document.uri)
    .filter((file) => ["file", "untitled"].includes(file.scheme));
  const inWorkspace = await vscode.workspace.findFiles(`**/*.{${extensions.join()}}`, undefined, 1000);
  inWorkspace.sort((one, other) => one.path.localeCompare(other.path));
  const files = new Map([...open, ...inWorkspace].map((file) => [file.toString(), file]));
  files.delete(grammar.uri.toString());

  const items = [...files.values()].map((file) => ({ label: vscode.workspace.asRelativePath(file), file }));
  const title = `Compare ${nameOf(grammar.uri)} with`;
  const picked = await vscode.window.showQuickPick([...items, { label: "Browse…", file: undefined }], { title });
  if (!picked || picked.file) {
    return picked?.file;
  }
  const filters = { Grammars: extensions, "All files": ["*"] };
  return (await vscode.window.showOpenDialog({ title, defaultUri: folderOf(grammar), filters }))?.[0];
}
