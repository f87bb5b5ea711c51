-- The ways that plugin managers load the plugin, and how it finds the program.

local tests = {}

--- The lines that docs/editors.md gives for a manager that knows only the root of the checkout.
local function load_from_checkout(editor)
  return ("vim.opt.runtimepath:append(%q) vim.cmd.runtime('plugin/llgram.lua')"):format(editor.plugin)
end

function tests.build_if_missing_builds_the_server_and_starts_it(editor)
  editor:remove_program()
  editor:provide_cargo()
  editor:start()
  editor:run("require('llgram').build_if_missing()")
  editor:expect_working_plugin()
end

function tests.a_failed_build_shows_the_messages_of_cargo(editor)
  editor:provide_cargo()
  editor:write("bin/cargo", { "#!/bin/sh", "echo 'Compiling llgram' >&2", "echo 'error: disk full' >&2", "exit 101" })
  editor:start()
  editor:command("Llgram build")
  editor:expect_window("disk full")
end

function tests.a_linked_package_finds_the_program_built_in_its_checkout(editor)
  editor:remove_program()
  editor:link(vim.env.LLGRAM, "llgram/target/release/llgram")
  editor:link(editor.plugin, "data/nvim/site/pack/llgram/start/llgram")
  editor:start("")
  editor:expect_working_plugin()
end

function tests.it_loads_under_a_manager_that_turns_plugin_loading_off(editor)
  editor:start("vim.o.loadplugins = false " .. load_from_checkout(editor))
  editor:expect_working_plugin()
end

function tests.it_takes_over_a_grammar_that_was_open_before_it_loaded(editor)
  editor:start("")
  editor:open("grammar.ll", { "S -> S a | b" })
  editor:run(load_from_checkout(editor))
  editor:expect_diagnostics({ "left-recursion" })
end

function tests.the_configured_program_serves_the_commands_too(editor)
  editor:remove_program()
  editor:start()
  editor:run("vim.lsp.config('llgram', { cmd = { ..., 'lsp' } })", vim.env.LLGRAM)
  editor:open_grammar({ "S -> apple" })
  editor:command("Llgram sets")
  editor:expect_window("apple")
end

function tests.a_missing_program_is_explained_and_found_once_it_is_built(editor)
  editor:remove_program()
  editor:start()
  editor:open("grammar.ll", { "S -> a" })
  editor:expect_match("messages", "cannot find the program `llgram`. `:Llgram build` builds it in .*/llgram%.")
  editor:link(vim.env.LLGRAM, "llgram/target/release/llgram")
  editor:command("Llgram restart")
  editor:expect("vim.b.llgram_status", "LL(1)")
end

function tests.checkhealth_names_the_program(editor)
  editor:open_grammar({ "S -> a" })
  editor:command("checkhealth llgram")
  editor:expect_match("vim.fn.getline(1, '$')", "OK llgram %d.*OK A `.ll` file.*OK The server is running")
end

function tests.checkhealth_reports_a_missing_program(editor)
  editor:remove_program()
  editor:start()
  editor:command("checkhealth llgram")
  editor:expect_match("vim.fn.getline(1, '$')", "ERROR The program is missing.*:Llgram build")
end

function tests.the_help_tags_are_up_to_date(editor)
  local tags = editor.plugin .. "/doc/tags"
  local committed = vim.fn.readfile(tags)
  vim.cmd.helptags(editor.plugin .. "/doc")
  assert(vim.deep_equal(vim.fn.readfile(tags), committed), "run `:helptags editors/neovim/doc`")
end

return tests
