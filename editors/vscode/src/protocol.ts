// What llgram adds to the Language Server Protocol. See docs/protocol.md.

import { type Command, NotificationType, RequestType, type TextDocumentIdentifier } from "vscode-languageclient/node";

export const LANGUAGE = "llgram";

export interface Status {
  uri: string;
  verdict: "ll" | "conflicts" | "errors" | "empty" | "not-a-grammar";
  /** The verdict in a few words, or the language that the file is really in. */
  text: string;
  /** What was read: the start rule, the number of rules and the terminals. */
  summary: string | null;
  /** Set if the file is in a format that llgram can import. */
  import: { name: string } | null;
}

/** The result of a rewrite or an import, sent after its edit has been applied. */
export interface Outcome {
  uri: string;
  title: string;
  /** One line. */
  summary: string;
  severity: "info" | "warning";
  steps: string[];
  /** The whole text before and after, if it changed. */
  change: { before: string; after: string } | null;
  /** The way out, if the action fell short. */
  fallback: Command | null;
}

export interface ViewParameters {
  textDocument: TextDocumentIdentifier;
  inputs: string[];
}

/** The grammar as a page. `style` and `script` are the same in every answer. */
export interface View {
  body: string;
  style: string;
  script: string;
}

export const statusNotification = new NotificationType<Status>("llgram/status");
export const outcomeNotification = new NotificationType<Outcome>("llgram/outcome");
export const viewRequest = new RequestType<ViewParameters, View | null, void>("llgram/view");
