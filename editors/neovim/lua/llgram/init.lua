-- The plugin's public functions. It needs no set-up call.

local M = {}

--- Starts `:Llgram build` unless the program is there already.
function M.build_if_missing()
  if not require("llgram.program").find() then
    require("llgram.build").start()
  end
end

return M
