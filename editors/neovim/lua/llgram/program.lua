-- Finds and runs the `llgram` program.

local M = {}

---@return string folder the checkout that holds this plugin
local function checkout()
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
  local built = checkout() .. "/target/release/llgram"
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
  return ("llgram: cannot find the program `%s`. Run `cargo build --release` in %s, then `:Llgram restart`."):format(
    configured(),
    checkout()
  )
end

--- Runs the program in the background, with the buffer's text as its standard input.
---@param buffer integer
---@param arguments string[]
---@param on_exit fun(result: vim.SystemCompleted)
function M.run(buffer, arguments, on_exit)
  local path = M.find()
  if not path then
    vim.notify(M.missing(), vim.log.levels.ERROR)
    return
  end
  local lines = vim.api.nvim_buf_get_lines(buffer, 0, -1, false)
  local options = { stdin = table.concat(lines, "\n") .. "\n", text = true, env = { NO_COLOR = "1" } }
  vim.system(vim.list_extend({ path }, arguments), options, vim.schedule_wrap(on_exit))
end

return M
