-- The commands that are still running, so that the user can cancel them.

local notify = require("llgram.notify")

local M = {}

--- Quicker work is not announced.
local DELAY_MILLISECONDS = 500

---@class llgram.Task
---@field cancel fun()

---@type table<llgram.Task, true>
local running = {}

---@param title string
---@param cancel fun()
---@return fun(): boolean finish call it when the work has ended; it returns false if that was cancelled
function M.start(title, cancel)
  local task = { cancel = cancel }
  running[task] = true
  vim.defer_fn(function()
    if running[task] then
      -- A status, which the result replaces: it does not belong in the history of messages.
      vim.api.nvim_echo({ { ("llgram: %s is running. `:Llgram cancel` stops it."):format(title) } }, false, {})
    end
  end, DELAY_MILLISECONDS)
  return function()
    local was_running = running[task] ~= nil
    running[task] = nil
    return was_running
  end
end

function M.cancel_all()
  notify.info(next(running) and "cancelled" or "nothing is running")
  for task in pairs(running) do
    running[task] = nil
    task.cancel()
  end
end

return M
