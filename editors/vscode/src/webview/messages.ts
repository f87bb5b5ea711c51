// The messages between the panel and its webview.

export interface ToWebview {
  /** The grammar's URI. */
  file: string;
  body: string;
  input: string;
  /** Whether the user has just run the input, and so wants to see its parse. */
  revealInput: boolean;
}

export type FromWebview =
  | { kind: "loaded" }
  | { kind: "run"; file: string; input: string }
  | { kind: "source"; file: string; start: number; end: number };
