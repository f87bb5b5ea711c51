-- Options for a grammar's buffer.

if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = "// %s"
vim.bo.comments = "s1:/*,mb:*,ex:*/,://,b:#"
vim.opt_local.formatoptions:remove("t")
-- An indented line continues the rule above it, so the line after it must not inherit its indent.
vim.bo.autoindent = false
vim.b.undo_ftplugin = "setlocal autoindent< commentstring< comments< formatoptions<"

-- Neovim itself only writes to its log when a server cannot start.
local program = require("llgram.program")
if not program.find() and not require("llgram.build").is_running then
  vim.notify_once("llgram: " .. program.missing(), vim.log.levels.WARN)
end
