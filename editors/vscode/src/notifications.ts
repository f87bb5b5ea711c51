// One-line notifications, whose buttons open the details in read-only editors.

import * as vscode from "vscode";
import type { Outcome } from "./protocol.ts";
import { nameOf } from "./target.ts";

export type Severity = "info" | "warning" | "error";

const SCHEME = "llgram-view";

/** The texts behind the read-only editors, by URI. */
const texts = new Map<string, string>();

export function provideTextViews(): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    provideTextDocumentContent: (uri) => texts.get(uri.toString()),
  });
}

/** Shows a notification, and runs the action of the button that the user clicks. It does not wait for that. */
export function notify(severity: Severity, message: string, actions: Record<string, () => unknown> = {}): void {
  const { showInformationMessage, showWarningMessage, showErrorMessage } = vscode.window;
  const show = { info: showInformationMessage, warning: showWarningMessage, error: showErrorMessage }[severity];
  // A message may quote the grammar, and VS Code would turn `[text](target)` into a link.
  const plain = message.replaceAll("](", "]\u200b(");
  void show<string>(plain, ...Object.keys(actions)).then(async (choice) => {
    if (choice === undefined) {
      return;
    }
    const { [choice]: action, ...others } = actions;
    await action?.();
    // A click closes the notification. After a look at the details, it comes back with its other buttons.
    if (choice.startsWith("Show ") && Object.keys(others).length > 0) {
      notify(severity, message, others);
    }
  });
}

/** Opens a read-only text beside the active editor. */
export async function showText(title: string, text: string): Promise<void> {
  await vscode.window.showTextDocument(textView(title, text), { viewColumn: vscode.ViewColumn.Beside, preview: true });
}

/** Reports what a rewrite or an import did. */
export function showOutcome({ uri, title, summary, severity, steps, change, fallback }: Outcome): void {
  const name = nameOf(vscode.Uri.parse(uri));
  const actions: Record<string, () => unknown> = {};
  if (fallback) {
    const values: unknown[] = fallback.arguments ?? [];
    // The command's whole title would leave no room for the other buttons.
    actions["Make Parsable"] = () => vscode.commands.executeCommand(fallback.command, ...values);
  }
  if (steps.length > 0) {
    actions["Show Steps"] = () => showText(`${title} - steps`, `${summary}\n\n${steps.join("\n")}\n`);
  }
  if (change) {
    actions["Show Diff"] = () => {
      const [before, after] = [textView("before.ll", change.before), textView("after.ll", change.after)];
      return vscode.commands.executeCommand("vscode.diff", before, after, `${name}: ${title}`);
    };
  }
  notify(severity, summary, actions);
}

function textView(title: string, text: string): vscode.Uri {
  const uri = vscode.Uri.from({ scheme: SCHEME, path: title.replaceAll("/", "∕"), query: String(texts.size) });
  texts.set(uri.toString(), text);
  return uri;
}
