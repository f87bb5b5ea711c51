-- The read-only split that shows a command's output. Each tab page has one, and reuses it.

local notify = require("llgram.notify")

local M = {}

---@return integer? window
local function existing_window()
  for _, window in ipairs(vim.api.nvim_tabpage_list_wins(0)) do
    if vim.bo[vim.api.nvim_win_get_buf(window)].filetype == "llgram-output" then
      return window
    end
  end
end

--- Shows the text, and leaves the cursor where it is.
---@param title string
---@param text string
---@param syntax string?
function M.show(title, text, syntax)
  local lines = vim.split(text, "\n", { trimempty = true })
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, ("llgram://%d/%s"):format(buffer, title))
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  vim.bo[buffer].modifiable = false
  vim.bo[buffer].bufhidden = "wipe"
  vim.keymap.set("n", "q", "<Cmd>quit<CR>", { buffer = buffer, desc = "Close llgram's output" })

  local window = existing_window()
  if window then
    vim.api.nvim_win_set_buf(window, buffer)
  else
    window = vim.api.nvim_open_win(buffer, false, { split = "below", win = -1 })
  end
  vim.api.nvim_win_set_height(window, math.min(#lines, math.floor(vim.o.lines / 2)))
  vim.api.nvim_set_option_value("wrap", false, { win = window, scope = "local" })
  vim.bo[buffer].filetype = "llgram-output"
  vim.bo[buffer].syntax = syntax or ""
end

--- Shows the messages of a failed run: one line as an error, more in the split.
---@param title string
---@param messages string
function M.show_failure(title, messages)
  if vim.trim(messages):find("\n") then
    notify.error(title .. " failed")
    M.show(title, messages)
  else
    notify.error(messages)
  end
end

return M
