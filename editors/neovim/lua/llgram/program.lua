-- Finds and runs the `llgram` program.

local notify = require("llgram.notify")
local tasks = require("llgram.tasks")

local M = {}

---@return string folder the checkout that holds this plugin
function M.checkout()
  local source = assert(debug.getinfo(1, "S")).source:sub(2)
  local folder = vim.fs.dirname(vim.fn.resolve(source))
  return vim.fs.normalize(folder .. "/../../../..")
end

---@return string
local function configured()
  local configurations = vim.lsp.config --[[@as table<string, vim.lsp.Config>]]
  local command = configurations.llgram.cmd
  return type(command) == "table" and command[1] or M.default()
end

--- The program built in this checkout, since it matches the plugin; else the one on PATH.
---@return string
function M.default()
  local built = M.checkout() .. "/target/release/llgram"
  return vim.fn.executable(built) == 1 and built or "llgram"
end

--- The full path of the program that the server's configuration names, if there is one.
---@return string?
function M.find()
  local path = vim.fn.exepath(configured())
  return path ~= "" and path or nil
end

--- Says how to get the program.
---@return string
function M.missing()
  return ("cannot find the program `%s`. `:Llgram build` builds it in %s."):format(configured(), M.checkout())
end

---@class llgram.Output
---@field status integer
---@field stdout string
---@field stderr string
---@field folder string holds the temporary files until the callback returns

--- Runs the program in the background. If the user cancels it, `on_exit` is not called.
---@param arguments string[] the subcommand and its options
---@param operands llgram.Operand[]
---@param on_exit fun(output: llgram.Output)
function M.run(arguments, operands, on_exit)
  local path = M.find()
  if not path then
    notify.error(M.missing())
    return
  end
  local folder = vim.fn.tempname()
  require("llgram.operands").write_copies(operands, folder)
  local command = vim.list_extend({ path }, arguments)
  table.insert(command, "--")
  for _, operand in ipairs(operands) do
    table.insert(command, operand.name)
  end
  local process ---@type vim.SystemObj
  local finish_task = tasks.start(arguments[1], function()
    process:kill("sigterm")
  end)
  ---@param result vim.SystemCompleted
  local function finish(result)
    if finish_task() then
      local status = result.signal == 0 and result.code or 128 + result.signal
      on_exit({ status = status, stdout = result.stdout or "", stderr = result.stderr or "", folder = folder })
    end
    vim.fn.delete(folder, "rf")
  end
  process = vim.system(command, { cwd = folder, text = true, env = { NO_COLOR = "1" } }, vim.schedule_wrap(finish))
end

return M
