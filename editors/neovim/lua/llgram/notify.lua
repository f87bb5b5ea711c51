-- Messages to the user, each with the plugin's name in front.

local M = {}

---@param level integer
---@return fun(message: string)
local function at_level(level)
  return function(message)
    vim.notify("llgram: " .. vim.trim(message):gsub("^llgram: ", ""), level)
  end
end

M.info = at_level(vim.log.levels.INFO)
M.warn = at_level(vim.log.levels.WARN)
M.error = at_level(vim.log.levels.ERROR)

return M
