-- The recipes of docs/editors.md, in the real lazy.nvim.

local tests = {}

--- Starts the real lazy.nvim with the recipe from docs/editors.md that holds `marker`, and no program yet.
local function start_with_lazy(editor, marker)
  local page = table.concat(vim.fn.readfile(editor.project .. "/docs/editors.md"), "\n")
  local recipe = vim.iter(page:gmatch("```lua\n(%-%- lazy%.nvim.-)```")):find(function(block)
    return block:find(marker, 1, true)
  end)
  editor:remove_program()
  editor:provide_cargo()
  -- `git submodule` is a shell script that needs the other three.
  for _, tool in ipairs({ "git", "basename", "sed", "uname" }) do
    editor:link(vim.fn.exepath(tool), "bin/" .. tool)
  end
  editor:start(
    ("vim.opt.runtimepath:prepend(%q) require('lazy').setup({\n%s})"):format(
      assert(vim.env.LAZY_NVIM, "LAZY_NVIM is not set: run this with `editors/test lazy`"),
      (recipe:gsub("ADDRESS", "file://" .. editor.home .. "/llgram"))
    )
  )
end

function tests.the_lazy_recipe_for_a_local_checkout_builds_the_server(editor)
  editor:link(editor.home .. "/llgram", "src/llgram")
  start_with_lazy(editor, "dir = ")
  editor:expect_working_plugin()
end

function tests.the_lazy_recipe_for_an_address_clones_and_builds_the_server(editor)
  editor:git("llgram", "init")
  editor:git("llgram", "add", ".")
  editor:git("llgram", "commit", "-m", "Start")
  start_with_lazy(editor, "url = ")
  editor:expect_working_plugin()
end

return tests
