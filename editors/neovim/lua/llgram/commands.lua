-- The subcommands of `:Llgram`. They read the buffer, whether or not it is saved.

local client = require("llgram.client")
local program = require("llgram.program")
local split = require("llgram.split")

local M = {}

---@class llgram.Invocation
---@field buffer integer
---@field options string[] the words after the subcommand
---@field text string the same, exactly as typed

---@param message string
local function report_error(message)
  vim.notify(vim.trim(message), vim.log.levels.ERROR)
end

--- A rejected input or a grammar with errors still has output worth reading; only a run without any is an error.
---@param buffer integer
---@param arguments string[]
local function show_output(buffer, arguments)
  program.run(buffer, arguments, function(result)
    local output, messages = result.stdout or "", result.stderr or ""
    if output == "" and result.code ~= 1 then
      report_error(messages)
    else
      split.show(arguments[1] --[[@as string]], output .. messages)
    end
  end)
end

---@param path string
local function open_in_browser(path)
  local _, problem = vim.ui.open(path)
  if problem then
    vim.notify(("llgram: the report is in %s, but no browser opened: %s"):format(path, problem), vim.log.levels.WARN)
  end
end

---@type table<string, fun(invocation: llgram.Invocation)>
local subcommands = {}

function subcommands.table(invocation)
  show_output(invocation.buffer, vim.list_extend({ "table", "-" }, invocation.options))
end

function subcommands.sets(invocation)
  show_output(invocation.buffer, vim.list_extend({ "sets", "-" }, invocation.options))
end

function subcommands.parse(invocation)
  show_output(invocation.buffer, { "parse", "-", "--input=" .. invocation.text })
end

function subcommands.report(invocation)
  local path = vim.fn.tempname() .. ".html"
  local arguments = { "report", "-", "-o", path }
  if invocation.text ~= "" then
    table.insert(arguments, "--input=" .. invocation.text)
  end
  program.run(invocation.buffer, arguments, function(result)
    if vim.fn.filereadable(path) == 1 then
      open_in_browser(path)
    else
      report_error(result.stderr or "")
    end
  end)
end

function subcommands.fix(invocation)
  client.make_ll1(invocation.buffer)
end

subcommands.restart = client.restart

---@return string[]
local function subcommand_names()
  local names = vim.tbl_keys(subcommands)
  table.sort(names)
  return names
end

---@param command vim.api.keyset.create_user_command.command_args
function M.run(command)
  local name, text = command.args:match("^(%S+)%s*(.*)$")
  local subcommand = subcommands[name]
  if not subcommand then
    report_error(("llgram: no subcommand `%s`. There are: %s."):format(name, table.concat(subcommand_names(), ", ")))
  elseif name ~= "restart" and vim.bo.filetype ~= "llgram" then
    report_error("llgram: this buffer is not a grammar. If it is one, `:set filetype=llgram`.")
  else
    subcommand({ buffer = vim.api.nvim_get_current_buf(), options = vim.list_slice(command.fargs, 2), text = text })
  end
end

---@param prefix string the word being typed
---@param line string the whole command line
---@return string[]
function M.complete(prefix, line)
  if line:find("Ll%a*%s+%S+%s") then
    return {}
  end
  return vim.tbl_filter(function(name)
    return vim.startswith(name, prefix)
  end, subcommand_names())
end

return M
