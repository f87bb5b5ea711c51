-- The subcommands of `:Llgram`.

local tests = {}

local LEFT_RECURSIVE = { "E -> E + T | T", "T -> id" }

local function expect_repaired(editor)
  editor:expect_match("vim.fn.getline(1, '$')", "^E +%-> T E'\nE' %-> %+ T E' | ε\nT +%-> id$")
end

local function expect_file(editor, name, pattern)
  editor:expect_match("messages", "wrote " .. vim.pesc(name))
  editor:expect_match(("vim.fn.readfile(%q)"):format(name), pattern)
end

function tests.the_table_and_sets_come_from_the_unsaved_buffer(editor)
  editor:open_grammar({ "S -> a" })
  editor:type("A | unsaved<Esc>")
  editor:command("Llgram table")
  editor:expect_window("unsaved")
  editor:command("Llgram sets")
  editor:expect_window("FOLLOW.*unsaved")
  editor:command("Llgram table --format csv")
  editor:expect_window("a,unsaved")
end

function tests.parse_takes_the_rest_of_the_line_as_it_is(editor)
  editor:open_grammar({ "Sum -> - Term '|' Term", "Term -> id" })
  editor:command("Llgram parse - left | right")
  editor:expect_window("Sum.*Term.*left.*Term.*right")
  editor:command("Llgram parse - left left")
  editor:expect_window("expected")
end

function tests.a_wrong_option_is_reported(editor)
  editor:open_grammar({ "S -> a" })
  editor:command("Llgram table --nonsense")
  editor:expect_match("messages", "%-%-nonsense")
end

function tests.report_opens_the_page(editor)
  editor:open_grammar({ "S -> a" })
  editor:type("A | unsaved<Esc>")
  editor:command("Llgram report a")
  editor:expect("#opened", 1)
  editor:expect_match("vim.fn.readfile(opened[1])", '<title>grammar%.ll.*unsaved.*id="input%-0"')
end

function tests.fix_gives_its_outcome_in_one_line_and_the_rest_on_request(editor)
  editor:open_grammar(LEFT_RECURSIVE)
  editor:command("Llgram fix")
  expect_repaired(editor)
  editor:expect_match("messages", "^llgram: [^\n]*LL%(1%)[^\n]* %(:Llgram steps, :Llgram diff%)$")
  editor:command("Llgram steps")
  editor:expect_window("left recursion of `E`")
  editor:command("Llgram diff")
  editor:expect_window("\n%-E %-> E %+ T | T\n.*%+E' %->")
end

function tests.where_fix_fails_it_names_the_option_that_keeps_the_rules(editor)
  editor:open_grammar({ "S -> if c S X | o", "X -> else S | ε" })
  editor:command("Llgram fix")
  editor:expect_match("messages", "Conflicts remain.*%(:Llgram fix %-%-keep%-rules")
  editor:command("Llgram fix --keep-rules")
  editor:expect_match("messages", "has all its rules")
  editor:expect("vim.fn.getline(1)", "%prefer X else")
end

function tests.cancel_stops_a_comparison(editor)
  editor:open_grammar({ "S -> a" })
  editor:write("slow", { "#!/bin/sh", "echo $$ > " .. editor.home .. "/pid", "exec /bin/sleep 600" })
  vim.fn.setfperm(editor.home .. "/slow", "rwx------")
  editor:run("vim.lsp.config('llgram', { cmd = { ..., 'lsp' } })", editor.home .. "/slow")
  editor:command("Llgram compare")
  editor:expect("vim.fn.getfsize('pid') > 0", true)
  editor:command("Llgram cancel")
  editor:expect("vim.uv.kill(tonumber(vim.fn.readfile('pid')[1]), 0) == nil", true)
  editor:command("Llgram cancel")
  editor:expect("messages", { "llgram: cancelled", "llgram: nothing is running" })
end

function tests.restart_starts_a_new_server(editor)
  editor:open_grammar({ "S -> a" })
  editor:command("Llgram restart")
  editor:expect("vim.tbl_map(function(client) return client.id end, vim.lsp.get_clients({ bufnr = 0 }))", { 2 })
  editor:type("A | S b<Esc>")
  editor:expect_diagnostics({ "left-recursion" })
end

function tests.parse_takes_options_before_the_text(editor)
  editor:open_grammar({ "S -> -- id | id" })
  editor:command("Llgram parse --show trace -- -- id")
  editor:expect_window("Stack.*Input.*Action.*accept")
  editor:command("Llgram parse --format=json --show tree id")
  editor:expect_window('"rule": ?"S"')
  editor:command("Llgram parse -- id")
  editor:expect_window("^S.*%-%-.*id")
  editor:expect("vim.fn.getcompletion('Llgram parse --show tr', 'cmdline')", { "tree", "trace" })
end

function tests.fix_changes_an_unnamed_buffer_and_no_other(editor)
  editor:start()
  editor:command("set filetype=llgram | call setline(1, 'A -> A a | b') | new")
  editor:run("vim.fn.setline(1, ...)", LEFT_RECURSIVE)
  editor:command("Llgram fix")
  expect_repaired(editor)
  editor:expect_match("messages", "The grammar is LL%(1%)")
  editor:expect("vim.api.nvim_list_bufs()", { 1, 2 })
  editor:expect("vim.fn.getbufline(1, 1, '$')", { "A -> A a | b" })
  editor:command("only | Llgram steps")
  editor:expect_window("left recursion of `E`")
end

function tests.fix_takes_options(editor)
  editor:open_grammar({ "S -> S a | b c | b d" })
  editor:command("Llgram fix --only left-factor")
  editor:expect_match("vim.fn.getline(1)", "^S +%-> S a | b S'$")
  editor:command("Llgram diff")
  editor:expect_window("\n%-S %-> S a | b c | b d\n%+S")
  editor:command("Llgram fix --diff")
  editor:expect_match("messages", "but not %-%-diff")
  editor:command("set nomodifiable | Llgram fix --only left-recursion")
  editor:expect_match("messages", "not modifiable")
end

function tests.new_opens_an_example_under_a_free_name(editor)
  editor:start()
  editor:choose("^dangling%-else: The dangling else", ":Llgram new<CR>")
  editor:expect("vim.fn.bufname()", "dangling-else.ll")
  editor:expect_diagnostics({ "first-follow" })
  editor:write("json.ll", { "mine -> mine" })
  editor:command("Llgram new json")
  editor:expect("vim.fn.bufname()", "json-2.ll")
  editor:expect("vim.b.llgram_status", "LL(1)")
  editor:command("Llgram new nothing")
  editor:expect_match("messages", "no example `nothing`. There are: arithmetic")
end

function tests.import_opens_the_converted_grammar_with_its_notes(editor)
  editor:start()
  editor:open("calc.y", { "%token NUM", "%%", "sum : sum '+' NUM { $$ = $1 + $3; } | NUM ;" })
  editor:command("Llgram import")
  editor:expect("vim.fn.bufname()", "calc.ll")
  editor:expect_diagnostics({ "left-recursion" })
  editor:command("Llgram steps")
  editor:expect_window("calc%.y:3: note: an action")
end

function tests.a_pasted_bison_grammar_gets_one_message_and_is_imported_in_place(editor)
  editor:open_grammar({ "%{", "int x;", "%}", "%token NUM", "%%", "sum : sum '+' NUM { $$ = $1 + $3; } | NUM ;" })
  editor:expect("vim.b.llgram_status", "Bison")
  editor:expect("#vim.diagnostic.get(0)", 1)
  editor:command("Llgram import")
  editor:expect_diagnostics({ "left-recursion" })
  editor:expect("vim.fn.bufname()", "grammar.ll")
end

function tests.a_w3c_grammar_is_imported_into_a_new_file(editor)
  editor:start()
  editor:open("word.ebnf", { "word ::= '<' ([^#x00-#x20<>] | ESC)* '>'", "@terminals", "ESC ::= '\\' [tbn]" })
  editor:expect("vim.b.llgram_status", "W3C EBNF")
  editor:command("Llgram import")
  editor:expect("vim.fn.expand('%:t')", "word.ll")
  editor:expect("vim.b.llgram_status", "LL(1)")
end

function tests.import_takes_more_files_and_shows_errors(editor)
  editor:start()
  editor:write("L.g4", { "lexer grammar L;", "WORD : [a-z]+ ;" })
  editor:open("P.g4", { "parser grammar P;", "words : WORD+ ;" })
  editor:command("Llgram import L.g4")
  editor:expect_match("vim.fn.getline(1, '$')", "%%token WORD /%[a%-z%]%+/")
  editor:open("bad.y", { "%%", "a : b {" })
  editor:command("Llgram import")
  editor:expect_window("no closing.*bad%.y:2:7")
end

function tests.import_finds_the_lexer_of_an_unsaved_antlr_grammar(editor)
  editor:start()
  editor:write("L.g4", { "lexer grammar L;", "WORD : [a-z]+ ;" })
  editor:open("P.g4", { "parser grammar P;", "options { tokenVocab = L; }" })
  editor:type("ounsaved : WORD+ ;<Esc>")
  editor:command("Llgram import")
  editor:expect_match("vim.fn.getline(1, '$')", "unsaved.*%%token WORD /%[a%-z%]%+/")
end

function tests.generate_writes_a_parser_and_replaces_a_file_only_with_a_bang(editor)
  editor:open_grammar({ "S -> apple" })
  editor:command("Llgram generate fruit.py --main")
  expect_file(editor, "fruit.py", "def parse.*__main__")
  editor:write("fruit.rs", { "mine" })
  editor:command("Llgram generate fruit.rs")
  editor:expect_match("messages", "fruit.rs exists")
  editor:expect("vim.fn.readfile('fruit.rs')", { "mine" })
  editor:command("Llgram! generate fruit.rs")
  expect_file(editor, "fruit.rs", "pub fn parse")
  editor:command("Llgram generate fruit.c")
  editor:expect_match("messages", "ends in .py or .rs")
end

function tests.generate_explains_a_refusal_and_writes_nothing(editor)
  editor:open_grammar(LEFT_RECURSIVE)
  editor:command("Llgram generate sum.py")
  editor:expect_window("left%-recursive")
  editor:expect("vim.fn.filereadable('sum.py')", 0)
end

function tests.export_takes_the_format_from_the_file_name(editor)
  editor:open_grammar({ "S -> a | b" })
  editor:command("Llgram export table table.csv")
  expect_file(editor, "table.csv", "a,b")
  editor:command("Llgram export sets sets.tex")
  expect_file(editor, "sets.tex", "\\begin{")
  editor:command("Llgram export report report.html")
  expect_file(editor, "report.html", "^<!doctype html>")
  editor:command("Llgram export sets missing/sets.md")
  editor:expect_match("messages", "missing/sets.md")
end

function tests.compare_checks_the_buffer_against_its_saved_file_a_commit_and_another_file(editor)
  editor:open_grammar({ "S -> S a | b" })
  editor:link(vim.fn.exepath("git"), "bin/git")
  editor:git(".", "init")
  editor:git(".", "add", "grammar.ll")
  editor:git(".", "commit", "-m", "Start")
  editor:command("call setline(1, ['S -> b T', 'T -> a T | ε']) | write")
  editor:command("Llgram compare HEAD")
  editor:expect_window("^Equal")

  editor:command("call setline(2, 'T -> a | ε')")
  editor:command("Llgram compare")
  editor:expect_window("^Different[^\n]*saved/grammar%.ll[^\n]*b a a")

  editor:write("other.y", { "%%", "s : 'b' | 'b' 'a' ;" })
  editor:command("Llgram compare other.y")
  editor:expect_window("^Equal")
end

function tests.compare_explains_what_it_cannot_read(editor)
  editor:open_grammar({ "S -> a" })
  editor:command("Llgram compare missing.ll")
  editor:expect_match("messages", "there is no file `missing.ll`, and Git")
  editor:write("broken.ll", { "s : 'a' ( ;" })
  editor:command("Llgram compare broken.ll")
  editor:expect_window("broken%.ll:1:")
end

return tests
