-- Editing a grammar with the real server.

local tests = {}

local LEFT_RECURSIVE = { "E -> E + T | T", "T -> id" }
local REPAIRED = { "E  -> T E'", "E' -> + T E' | ε", "T -> id" }
local RUN_LENS = ":lua vim.lsp.codelens.run()<CR>"

function tests.left_recursion_is_marked_explained_fixed_and_undone(editor)
  editor:open_grammar(LEFT_RECURSIVE)
  editor:expect_diagnostics({ "left-recursion" })

  editor:type("K")
  editor:expect_window("FIRST.*id.*FOLLOW.*%+")
  editor:command("fclose")

  editor:run("vim.diagnostic.jump({ count = 1 })")
  editor:choose("[Ll]eft recursion", "gra")
  editor:expect_lines(REPAIRED)
  editor:expect_diagnostics({})
  editor:expect("vim.b.llgram_status", "LL(1)")

  editor:type("u")
  editor:expect_lines(LEFT_RECURSIVE)
  editor:expect_diagnostics({ "left-recursion" })
end

function tests.rename_follows_directives_and_counts_wide_characters(editor)
  editor:open_grammar({ "%start S", "S → ε | /* 😀 */ a S" })
  editor:type("G$")
  editor:run("vim.lsp.buf.rename('List')")
  editor:expect_lines({ "%start List", "List → ε | /* 😀 */ a List" })
end

function tests.the_uses_lens_fills_the_quickfix_list(editor)
  editor:open_grammar({ "S → T a T", "T → b" })
  editor:expect_lens("2 uses")
  editor:choose("2 uses", "G" .. RUN_LENS)
  editor:expect("vim.tbl_map(function(item) return item.col end, vim.fn.getqflist())", { 7, 11 })
end

function tests.lenses_follow_edits(editor)
  editor:open_grammar({ "S -> T a T", "T -> b" })
  editor:expect_lens("2 uses")
  editor:type("A T<Esc>")
  editor:expect_lens("3 uses")
end

function tests.the_make_ll1_lens_rewrites_the_grammar(editor)
  editor:open_grammar(LEFT_RECURSIVE)
  editor:expect_lens("Make LL%(1%)")
  editor:choose("Make LL", RUN_LENS)
  editor:expect_lines(REPAIRED)
end

function tests.predict_sets_are_shown_as_hints(editor)
  editor:open_grammar({ "S -> T | b", "T -> apple" })
  editor:expect_match("vim.inspect(vim.lsp.inlay_hint.get({ bufnr = 0 })[1])", "apple")
end

function tests.a_large_file_is_checked_without_hints(editor)
  local lines = { "S -> S a | b" }
  for _ = 1, 1000 do
    table.insert(lines, "// " .. ("-"):rep(70))
  end
  editor:open_grammar(lines)
  editor:expect_diagnostics({ "left-recursion" })
  editor:expect("vim.lsp.inlay_hint.is_enabled({ bufnr = 0 })", false)
end

function tests.settings_reach_the_server(editor)
  editor:start()
  editor:run("vim.lsp.config('llgram', { settings = { llgram = { inlayHints = { enable = false } } } })")
  editor:open_grammar({ "S -> T | b", "T -> apple" })
  local request = [[vim.lsp.get_clients()[1]:request_sync("textDocument/inlayHint", {
    textDocument = vim.lsp.util.make_text_document_params(),
    range = { start = { line = 0, character = 0 }, ["end"] = { line = 2, character = 0 } },
  }, 60000, 0)]]
  editor:expect(("#(%s.result or {})"):format(request), 0)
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
  editor:expect_match("vim.fn.readfile(opened[1])", 'unsaved.*id="input%-0"')
end

function tests.fix_rewrites_the_grammar(editor)
  editor:open_grammar(LEFT_RECURSIVE)
  editor:command("Llgram fix")
  editor:expect_lines(REPAIRED)
end

function tests.restart_starts_a_new_server(editor)
  editor:open_grammar({ "S -> a" })
  editor:command("Llgram restart")
  editor:expect("vim.tbl_map(function(client) return client.id end, vim.lsp.get_clients({ bufnr = 0 }))", { 2 })
  editor:type("A | S b<Esc>")
  editor:expect_diagnostics({ "left-recursion" })
end

return tests
