// The commands that write a file from a grammar: a parser, the report, the sets or the parse table.

import * as vscode from "vscode";
import { type CommandLine, operandOf, reportFailure } from "../command-line.ts";
import { notify, showText } from "../notifications.ts";
import { folderOf, nameOf, stemOf } from "../target.ts";

interface Format extends vscode.QuickPickItem {
  extension: string;
  options: string[];
}

interface Export {
  title: string;
  subcommand: string[];
  formats: Format[];
  /** The file name to suggest, without its extension. */
  stem: string;
}

const HTML = { label: "HTML", description: "one page, with diagrams and parses", extension: "html", options: [] };
const MARKDOWN = { label: "Markdown", extension: "md", options: ["--format=markdown"] };
const LATEX = { label: "LaTeX", extension: "tex", options: ["--format=latex"] };
const CSV = { label: "CSV", extension: "csv", options: ["--format=csv"] };
const JSON_FORMAT = { label: "JSON", extension: "json", options: ["--format=json"] };
const TEXT = { label: "Plain text", extension: "txt", options: [] };

const MODULE = "a parse function to call from your code";
const PROGRAM = "also parses standard input and prints the tree";
const PARSERS = [
  { label: "Rust module", description: MODULE, extension: "rs", options: ["--lang=rust"] },
  { label: "Rust program", description: PROGRAM, extension: "rs", options: ["--lang=rust", "--main"] },
  { label: "Python module", description: MODULE, extension: "py", options: ["--lang=python"] },
  { label: "Python program", description: PROGRAM, extension: "py", options: ["--lang=python", "--main"] },
];

export function generateParser(program: CommandLine, grammar: vscode.TextDocument): Promise<void> {
  // A valid module name in both languages, which does not hide a standard one such as `json`.
  const stem = `${stemOf(grammar.uri).replaceAll(/\W+/g, "_").toLowerCase()}_parser`;
  return write(program, grammar, { title: "Generate Parser", subcommand: ["generate"], formats: PARSERS, stem });
}

/** `input` is the text in the panel's input box, whose parse the report then shows too. */
export function exportReport(program: CommandLine, grammar: vscode.TextDocument, input?: string): Promise<void> {
  return write(program, grammar, {
    title: "Export Report",
    subcommand: input ? ["report", `--input=${input}`] : ["report"],
    formats: [HTML, MARKDOWN, LATEX],
    stem: `${stemOf(grammar.uri)}-report`,
  });
}

export function exportSets(program: CommandLine, grammar: vscode.TextDocument): Promise<void> {
  return write(program, grammar, {
    title: "Export Sets",
    subcommand: ["sets"],
    formats: [MARKDOWN, LATEX, JSON_FORMAT, TEXT],
    stem: `${stemOf(grammar.uri)}-sets`,
  });
}

export function exportTable(program: CommandLine, grammar: vscode.TextDocument): Promise<void> {
  return write(program, grammar, {
    title: "Export Parse Table",
    subcommand: ["table"],
    formats: [MARKDOWN, LATEX, CSV, JSON_FORMAT, TEXT],
    stem: `${stemOf(grammar.uri)}-table`,
  });
}

async function write(program: CommandLine, grammar: vscode.TextDocument, request: Export): Promise<void> {
  const { title, subcommand, formats, stem } = request;
  const format = await vscode.window.showQuickPick(formats, { title });
  // Run before asking for a file name, so that a grammar with errors costs the user no second question.
  const output = format && (await program.run(title, [...subcommand, ...format.options], [operandOf(grammar)]));
  if (!output) {
    return;
  }
  if (output.status !== 0) {
    reportFailure(title, output);
    return;
  }

  const folder = folderOf(grammar);
  const defaultUri = folder && vscode.Uri.joinPath(folder, `${stem}.${format.extension}`);
  const filters = { [format.label]: [format.extension] };
  const file = await vscode.window.showSaveDialog({ title, defaultUri, filters });
  if (!file) {
    return;
  }
  if (file.toString() === grammar.uri.toString()) {
    notify("error", `${title} failed: ${nameOf(file)} is the grammar itself.`);
    return;
  }
  await vscode.workspace.fs.writeFile(file, new TextEncoder().encode(output.stdout));

  const actions: Record<string, () => unknown> = {};
  if (format !== HTML) {
    actions.Open = () => vscode.window.showTextDocument(file, { viewColumn: vscode.ViewColumn.Beside });
  } else if (vscode.env.remoteName === undefined) {
    actions["Open in Browser"] = () => vscode.env.openExternal(file);
  }
  if (output.stderr !== "") {
    actions["Show Notes"] = () => showText(`${title} - notes`, output.stderr);
  }
  notify("info", `Wrote ${vscode.workspace.asRelativePath(file)}.`, actions);
}
