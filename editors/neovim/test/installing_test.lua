-- The ways that plugin managers load the plugin, and how it finds the program.

local tests = {}

local function expect_working(editor)
  editor:open_grammar({ "S -> S a | b" })
  editor:expect_diagnostics({ "left-recursion" })
  editor:command("help :Llgram-table")
  editor:expect("vim.fn.expand('%:t')", "llgram.txt")
end

--- The lines that docs/editors.md gives for a manager that knows only the root of the checkout.
local function load_from_checkout(editor)
  return ("vim.opt.runtimepath:append(%q) vim.cmd.runtime('plugin/llgram.lua')"):format(editor.plugin)
end

local function remove_from_path(editor)
  assert(os.remove(editor.home .. "/bin/llgram"))
end

--- A real release build takes minutes, so this `cargo` only puts the program where a build in that checkout would.
local function provide_cargo(editor)
  editor:write("bin/cargo", {
    "#!/bin/sh",
    "PATH=/usr/bin:/bin",
    'test "$1 $2" = "build --release" || exit 1',
    'until test -e Cargo.toml; do test "$PWD" != / && cd .. || exit 1; done',
    ("mkdir -p target/release && ln -sf '%s' target/release/llgram"):format(vim.env.LLGRAM),
  })
  vim.fn.setfperm(editor.home .. "/bin/cargo", "rwx------")
end

--- Starts the real lazy.nvim with the recipe from docs/editors.md that holds `marker`, and no program yet.
local function start_with_lazy(editor, marker)
  local page = table.concat(vim.fn.readfile(editor.project .. "/docs/editors.md"), "\n")
  local recipe = vim.iter(page:gmatch("```lua\n(%-%- lazy%.nvim.-)```")):find(function(block)
    return block:find(marker, 1, true)
  end)
  remove_from_path(editor)
  provide_cargo(editor)
  -- `git submodule` is a shell script that needs the other three.
  for _, tool in ipairs({ "git", "basename", "sed", "uname" }) do
    editor:link(vim.fn.exepath(tool), "bin/" .. tool)
  end
  editor:start(
    ("vim.opt.runtimepath:prepend(%q) require('lazy').setup({\n%s})"):format(
      assert(vim.env.LAZY_NVIM, "LAZY_NVIM is not set: run this with editors/test"),
      (recipe:gsub("ADDRESS", "file://" .. editor.home .. "/llgram"))
    )
  )
end

function tests.the_lazy_recipe_for_a_local_checkout_builds_the_server(editor)
  editor:link(editor.home .. "/llgram", "src/llgram")
  start_with_lazy(editor, "dir = ")
  expect_working(editor)
end

function tests.the_lazy_recipe_for_an_address_clones_and_builds_the_server(editor)
  editor:git("llgram", "init")
  editor:git("llgram", "add", ".")
  editor:git("llgram", "commit", "-m", "Start")
  start_with_lazy(editor, "url = ")
  expect_working(editor)
end

function tests.a_failed_build_shows_the_messages_of_cargo(editor)
  provide_cargo(editor)
  editor:write("bin/cargo", { "#!/bin/sh", "echo 'Compiling llgram' >&2", "echo 'error: disk full' >&2", "exit 101" })
  editor:start()
  editor:command("Llgram build")
  editor:expect_window("disk full")
end

function tests.a_linked_package_finds_the_program_built_in_its_checkout(editor)
  remove_from_path(editor)
  editor:link(vim.env.LLGRAM, "llgram/target/release/llgram")
  editor:link(editor.plugin, "data/nvim/site/pack/llgram/start/llgram")
  editor:start("")
  expect_working(editor)
end

function tests.it_loads_under_a_manager_that_turns_plugin_loading_off(editor)
  editor:start("vim.o.loadplugins = false " .. load_from_checkout(editor))
  expect_working(editor)
end

function tests.it_takes_over_a_grammar_that_was_open_before_it_loaded(editor)
  editor:start("")
  editor:open("grammar.ll", { "S -> S a | b" })
  editor:run(load_from_checkout(editor))
  editor:expect_diagnostics({ "left-recursion" })
end

function tests.the_configured_program_serves_the_commands_too(editor)
  remove_from_path(editor)
  editor:start()
  editor:run("vim.lsp.config('llgram', { cmd = { ..., 'lsp' } })", vim.env.LLGRAM)
  editor:open_grammar({ "S -> apple" })
  editor:command("Llgram sets")
  editor:expect_window("apple")
end

function tests.a_missing_program_is_explained_and_found_once_it_is_built(editor)
  remove_from_path(editor)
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
  remove_from_path(editor)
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
