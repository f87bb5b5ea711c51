-- `:checkhealth llgram`

local program = require("llgram.program")

local M = {}

local function check_program()
  local path = program.find()
  if not path then
    vim.health.error("The program is missing", program.missing())
    return
  end
  local result = vim.system({ path, "--version" }, { text = true }):wait(10000)
  local version = vim.trim(result.stdout or "")
  if vim.startswith(version, "llgram ") then
    vim.health.ok(("%s at %s"):format(version, path))
  else
    vim.health.error(("`%s --version` does not answer as llgram does"):format(path), result.stderr or "")
  end
end

local function check_filetype()
  local filetype = vim.filetype.match({ filename = "grammar.ll" })
  if filetype == "llgram" then
    vim.health.ok("A `.ll` file is a grammar, unless it holds LLVM IR, flex or LifeLines")
  else
    vim.health.warn(
      ("A `.ll` file gets the filetype `%s`"):format(filetype),
      "Load the plugin at start-up, and look for another `vim.filetype.add` that claims `ll`."
    )
  end
end

local function check_server()
  local running = #vim.lsp.get_clients({ name = "llgram" })
  if running > 0 then
    vim.health.ok("The server is running")
  else
    vim.health.info("The server is not running. It starts when a grammar is opened.")
  end
end

function M.check()
  vim.health.start("llgram")
  if vim.fn.has("nvim-0.11") == 0 then
    vim.health.error("Neovim 0.11 or later is needed")
    return
  end
  check_program()
  check_filetype()
  check_server()
end

return M
