-- Options for a grammar's buffer.

if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = "// %s"
vim.bo.comments = "s1:/*,mb:*,ex:*/,://,b:#"
vim.opt_local.formatoptions:remove("t")
vim.b.undo_ftplugin = "setlocal commentstring< comments< formatoptions<"

-- Neovim itself only writes to its log when a server cannot start.
local program = require("llgram.program")
if not program.find() then
  vim.notify_once(program.missing(), vim.log.levels.WARN)
end
