// What llgram adds to the Language Server Protocol. See docs/protocol.md.

import { NotificationType, RequestType, type TextDocumentIdentifier } from "vscode-languageclient/node";

export const LANGUAGE = "llgram";

export interface Status {
  uri: string;
  verdict: "ll" | "conflicts" | "errors" | "not-a-grammar";
  /** The verdict in a few words, or the language that the file is really in. */
  text: string;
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
export const viewRequest = new RequestType<ViewParameters, View | null, void>("llgram/view");
