-- Runs every `*_test.lua` beside this file: `nvim --clean -l run.lua`, with LLGRAM naming the program.
-- Each test drives a Neovim of its own, over RPC.

local folder = vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, "S").source:sub(2)))
package.path = folder .. "/?.lua;" .. package.path
local Editor = require("editor")

local passed, failed = 0, 0
for _, file in ipairs(vim.fn.glob(folder .. "/*_test.lua", false, true)) do
  for name, test in vim.spairs(dofile(file)) do
    local editor = Editor.new()
    local ok, problem = xpcall(test, debug.traceback, editor)
    editor:stop()
    io.write(ok and "ok      " or "FAILED  ", name:gsub("_", " "), "\n")
    if ok then
      passed = passed + 1
    else
      failed = failed + 1
      io.write(tostring(problem), "\n")
    end
  end
end

io.write(("neovim: %d passed, %d failed\n"):format(passed, failed))
os.exit(failed == 0 and passed > 0 and 0 or 1)
