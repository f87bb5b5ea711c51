// Runs a subcommand of the `llgram` program on documents as they are in the editor, saved or not.

import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { text as readAll } from "node:stream/consumers";
import * as vscode from "vscode";
import { notify, showText } from "./notifications.ts";
import type { Server } from "./server.ts";
import { extensionOf, nameOf } from "./target.ts";

/** A file argument. The program gets a temporary copy, so that its messages show this name. */
export interface Operand {
  name: string;
  contents: string | Uint8Array;
  /** The file that the contents are a version of. */
  origin: vscode.Uri;
}

export interface Output {
  /** Null if a signal ended the program. */
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Quicker runs show no progress notification. */
const PROGRESS_DELAY_MILLISECONDS = 500;

export function operandOf(document: vscode.TextDocument, name = nameOf(document.uri)): Operand {
  return { name, contents: document.getText(), origin: document.uri };
}

export class CommandLine {
  private readonly server: Server;

  constructor(server: Server) {
    this.server = server;
  }

  /** Returns nothing if the program is missing, which is explained to the user, or if the user cancels. */
  async run(title: string, options: string[], operands: Operand[]): Promise<Output | undefined> {
    const program = this.server.locateProgram();
    if (program === undefined) {
      return undefined;
    }
    const folder = await fs.mkdtemp(path.join(os.tmpdir(), "llgram-"));
    try {
      await writeCopies(operands, folder);
      return await execute(title, program, [...options, "--", ...operands.map(({ name }) => name)], folder);
    } finally {
      await fs.rm(folder, { recursive: true, force: true, maxRetries: 3 });
    }
  }
}

/** Shows the first error of a failed run, with the whole output one click away. */
export function reportFailure(title: string, { stderr }: Output): void {
  const lines = stderr.trim().split("\n");
  const cause = lines.find((line) => /^llgram: |\berror\b/.test(line)) ?? lines[0] ?? "";
  const message = `${title} failed: ${cause.replace(/^llgram: /, "") || "the program was stopped"}`;
  notify("error", message, lines.length > 1 ? { "Show Details": () => showText(title, stderr) } : {});
}

async function writeCopies(operands: Operand[], folder: string): Promise<void> {
  async function write(name: string, contents: Operand["contents"]): Promise<void> {
    await fs.mkdir(path.dirname(path.join(folder, name)), { recursive: true });
    await fs.writeFile(path.join(folder, name), contents);
  }
  // An ANTLR grammar may name its lexer and its imports, which are files beside it.
  for (const { name, origin } of operands) {
    const source = path.dirname(origin.fsPath);
    const siblings = extensionOf(origin) === "g4" && origin.scheme === "file" ? await fs.readdir(source) : [];
    for (const sibling of siblings.filter((sibling) => sibling.endsWith(".g4"))) {
      await write(path.join(path.dirname(name), sibling), await fs.readFile(path.join(source, sibling)));
    }
  }
  for (const { name, contents } of operands) {
    await write(name, contents);
  }
}

async function execute(title: string, program: string, args: string[], cwd: string): Promise<Output | undefined> {
  const env = { ...process.env, NO_COLOR: "1" };
  const child = spawn(program, args, { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  const finished = Promise.all([readAll(child.stdout), readAll(child.stderr), once(child, "close")]);
  const timer = setTimeout(() => {
    const options = { title, location: vscode.ProgressLocation.Notification, cancellable: true };
    void vscode.window.withProgress(options, async (_, token) => {
      token.onCancellationRequested(() => child.kill());
      await Promise.allSettled([finished]);
    });
  }, PROGRESS_DELAY_MILLISECONDS);
  const [stdout, stderr] = await finished.finally(() => clearTimeout(timer));
  return child.killed ? undefined : { status: child.exitCode, stdout, stderr };
}
