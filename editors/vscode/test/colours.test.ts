// The TextMate grammars, run by the tokenizer that VS Code uses.

import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

await oniguruma.loadWASM(fs.readFileSync(new URL(import.meta.resolve("vscode-oniguruma/release/onig.wasm"))));

const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar(scope) {
    const name = scope === "source.llgram" ? "llgram" : "markdown";
    const file = new URL(`../language/${name}.tmLanguage.json`, import.meta.url);
    return Promise.resolve(textmate.parseRawGrammar(fs.readFileSync(file, "utf8"), file.pathname));
  },
});

/** The coloured parts of the text, each as `kind part`. */
async function colours(text: string, scope = "source.llgram") {
  const grammar = await registry.loadGrammar(scope);
  assert(grammar);
  const parts = [];
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    for (const { scopes, startIndex, endIndex } of tokens) {
      const kind = /^(entity|keyword|constant|string|comment)\./.exec(scopes.at(-1) ?? "")?.[1];
      if (kind !== undefined) {
        parts.push(`${kind} ${line.slice(startIndex, endIndex)}`);
      }
    }
  }
  return parts;
}

test("a prime opens no quote", async () => {
  assert.deepEqual(await colours("E' -> T' x E' | ε"), ["entity E'", "keyword ->", "keyword |", "constant ε"]);
});

test("a rule's name may be labelled, bracketed or stuck to its arrow", async () => {
  assert.deepEqual(await colours("(1) <if stmt> ::= x"), ["entity <if stmt>", "keyword ::="]);
  assert.deepEqual(await colours("if-stmt->x"), ["entity if-stmt", "keyword ->"]);
});

test("quotes and patterns hide what is in them", async () => {
  assert.deepEqual(await colours("a : '//' // why"), ["entity a", "keyword :", "string '//'", "comment // why"]);
  assert.deepEqual(await colours("%token Q /'[^/]+/"), ["keyword %token", "string /'[^/]+/"]);
});

test("lexer modes, pattern flags and the annotations of an alternative are known", async () => {
  assert.deepEqual(await colours("%more /a|b/si -> push tag"), [
    "keyword %more",
    "string /a|b/si",
    "keyword ->",
    "keyword push",
  ]);
  assert.deepEqual(await colours("  left=e '+'"), ["string '+'"]);
  assert.deepEqual(await colours("%nonassoc x\n%mode tag"), ["keyword %nonassoc", "keyword %mode"]);
  assert.deepEqual(await colours("  | x=e %prec NEG %as Minus"), ["keyword |", "keyword %prec", "keyword %as"]);
});

test("a fenced block in Markdown is coloured up to its end", async () => {
  const markdown = "A -> a\n```ll\nB -> /*\n```\nC -> c\n```llvm\nD -> d\n```";
  assert.deepEqual(await colours(markdown, "markdown.llgram.codeblock"), ["entity B", "keyword ->", "comment /*"]);
});
