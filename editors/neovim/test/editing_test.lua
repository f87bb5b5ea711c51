-- Editing a grammar with the real server.

local tests = {}

local LEFT_RECURSIVE = { "E -> E + T | T", "T -> id" }
local REPAIRED = "^E +%-> T E'\nE' %-> %+ T E' | ε\nT +%-> id$"
local RUN_LENS = ":lua vim.lsp.codelens.run()<CR>"

local function start_with_settings(editor, settings)
  editor:start()
  editor:run("vim.lsp.config('llgram', { settings = { llgram = ... } })", settings)
end

--- The text of every block that README.md or docs/ fences as `ll`.
local function documented_grammars(project)
  local grammars = {}
  local pages = vim.fn.glob(project .. "/docs/*.md", false, true)
  for _, page in ipairs({ project .. "/README.md", unpack(pages) }) do
    local text = table.concat(vim.fn.readfile(page), "\n")
    for _, grammar in text:gmatch("\n(```+)ll%f[%s][^\n]*\n(.-)\n%1") do
      table.insert(grammars, grammar)
    end
  end
  return grammars
end

function tests.typing_a_grammar_of_the_docs_gives_exactly_its_text(editor)
  local grammars = documented_grammars(editor.project)
  assert(#grammars > 50)
  editor:open_grammar({})
  for _, grammar in ipairs(grammars) do
    editor:type("ggdG")
    editor:type_key_by_key("i" .. grammar .. "\27")
    editor:expect_lines(vim.split(grammar, "\n"))
  end
end

function tests.left_recursion_is_marked_explained_fixed_and_undone(editor)
  editor:open_grammar(LEFT_RECURSIVE)
  editor:expect_diagnostics({ "left-recursion" })

  editor:type("K")
  editor:expect_window("FIRST.*id.*FOLLOW.*%+")
  editor:command("fclose")

  editor:run("vim.diagnostic.jump({ count = 1 })")
  editor:choose("[Ll]eft recursion", "gra")
  editor:expect_match("vim.fn.getline(1, '$')", REPAIRED)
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
  start_with_settings(editor, { codeLens = { uses = true } })
  editor:open_grammar({ "S → T a T", "T → b" })
  editor:expect_lens("2 uses")
  editor:choose("2 uses", "G" .. RUN_LENS)
  editor:expect("vim.tbl_map(function(item) return item.col end, vim.fn.getqflist())", { 7, 11 })
end

function tests.lenses_follow_edits(editor)
  start_with_settings(editor, { codeLens = { uses = true } })
  editor:open_grammar({ "S -> T a T", "T -> b" })
  editor:expect_lens("2 uses")
  editor:type("A T<Esc>")
  editor:expect_lens("3 uses")
end

function tests.the_make_ll1_lens_rewrites_the_grammar(editor)
  editor:open_grammar(LEFT_RECURSIVE)
  editor:expect_lens("Make LL%(1%)")
  editor:choose("Make LL", RUN_LENS)
  editor:expect_match("vim.fn.getline(1, '$')", REPAIRED)
end

function tests.predict_sets_are_shown_as_hints(editor)
  editor:open_grammar({ "S -> T | b", "T -> apple" })
  editor:expect_match("vim.inspect(vim.lsp.inlay_hint.get({ bufnr = 0 })[1])", "apple")
end

function tests.an_empty_file_gets_help_and_no_error(editor)
  editor:open_grammar({})
  editor:expect_diagnostics({ "empty" })
  editor:expect("vim.diagnostic.get(0)[1].severity", vim.diagnostic.severity.INFO)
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
  start_with_settings(editor, { inlayHints = { enable = false } })
  editor:open_grammar({ "S -> T | b", "T -> apple" })
  local request = [[vim.lsp.get_clients()[1]:request_sync("textDocument/inlayHint", {
    textDocument = vim.lsp.util.make_text_document_params(),
    range = { start = { line = 0, character = 0 }, ["end"] = { line = 2, character = 0 } },
  }, 60000, 0)]]
  editor:expect(("#(%s.result or {})"):format(request), 0)
end

function tests.an_unnamed_buffer_is_checked_once_it_has_a_name(editor)
  editor:start()
  editor:run("vim.fn.setline(1, ...)", LEFT_RECURSIVE)
  editor:command("set filetype=llgram")
  editor:expect_match("messages", ":file NAME.ll")
  editor:command("write sum.ll")
  editor:expect_diagnostics({ "left-recursion" })
end

return tests
