-- `:Llgram`: finds the subcommand, checks that it applies to the buffer, and completes its arguments.

local notify = require("llgram.notify")

local M = {}

---@class llgram.Invocation
---@field buffer integer
---@field words string[] the arguments after the subcommand
---@field text string the same, exactly as typed
---@field bang boolean

---@class llgram.Subcommand
---@field run fun(invocation: llgram.Invocation)
---@field any_buffer boolean? whether it also runs in a buffer that is not a `.ll` grammar
---@field complete? fun(previous: string[], prefix: string): string[] candidates for the word after `previous`

---@type table<string, llgram.Subcommand>
local subcommands = vim.tbl_extend(
  "error",
  require("llgram.commands.show"),
  require("llgram.commands.fix"),
  require("llgram.commands.create"),
  require("llgram.commands.export"),
  require("llgram.commands.compare"),
  {
    build = { run = require("llgram.build").start, any_buffer = true },
    cancel = { run = require("llgram.tasks").cancel_all, any_buffer = true },
    restart = { run = require("llgram.client").restart, any_buffer = true },
  }
)

---@return string[]
local function subcommand_names()
  local names = vim.tbl_keys(subcommands)
  table.sort(names)
  return names
end

--- A new buffer has no filetype yet, and is where a grammar gets pasted.
---@return boolean
local function is_grammar()
  return vim.bo.filetype == "llgram" or (vim.bo.filetype == "" and vim.fn.bufname() == "")
end

---@param command vim.api.keyset.create_user_command.command_args
function M.run(command)
  local name, text = command.args:match("^(%S+)%s*(.*)$")
  local subcommand = subcommands[name]
  if not subcommand then
    notify.error(("no subcommand `%s`. There are: %s."):format(name, table.concat(subcommand_names(), ", ")))
  elseif not subcommand.any_buffer and not is_grammar() then
    notify.error("this buffer is not a grammar. If it is one, `:set filetype=llgram`.")
  else
    local words = vim.list_slice(command.fargs, 2)
    subcommand.run({ buffer = vim.api.nvim_get_current_buf(), words = words, text = text, bang = command.bang })
  end
end

---@param prefix string the word being typed
---@param line string the command line up to the cursor
---@return string[]
function M.complete(prefix, line)
  local previous = vim.split(line:sub(1, #line - #prefix):match("Ll%a*!?(.*)$") or "", "%s+", { trimempty = true })
  local candidates = subcommand_names()
  if #previous > 0 then
    local complete = (subcommands[table.remove(previous, 1)] or {}).complete
    candidates = complete and complete(previous, prefix) or {}
  end
  return vim.tbl_filter(function(candidate)
    return vim.startswith(candidate, prefix)
  end, candidates)
end

return M
