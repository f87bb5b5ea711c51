-- The outcome of a rewrite or an import: one line at once, and the steps and the diff on request.

local notify = require("llgram.notify")
local split = require("llgram.split")

local M = {}

---@class llgram.Outcome
---@field summary string one line
---@field severity "info"|"warning"
---@field steps string[]
---@field change { before: string, after: string }? the whole text, if it changed
---@field fallback lsp.Command? the way out, if the action fell short

---@type llgram.Outcome?
local latest

---@param outcome llgram.Outcome
function M.report(outcome)
  latest = outcome
  local commands = {}
  if outcome.fallback then
    table.insert(commands, ":Llgram fix --keep-rules")
  end
  if #outcome.steps > 0 then
    table.insert(commands, ":Llgram steps")
  end
  if outcome.change then
    table.insert(commands, ":Llgram diff")
  end
  local more = #commands > 0 and (" (%s)"):format(table.concat(commands, ", ")) or ""
  local show = outcome.severity == "warning" and notify.warn or notify.info
  show(outcome.summary .. more)
end

function M.show_steps()
  if latest then
    split.show("steps", latest.summary .. "\n\n" .. table.concat(latest.steps, "\n"))
  else
    notify.info("there has been no rewrite yet")
  end
end

function M.show_diff()
  if latest and latest.change then
    split.show("diff", vim.diff(latest.change.before, latest.change.after, { ctxlen = 3 }) --[[@as string]], "diff")
  else
    notify.info(latest and "the last rewrite changed nothing" or "there has been no rewrite yet")
  end
end

return M
