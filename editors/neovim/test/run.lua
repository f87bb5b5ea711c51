-- Runs every `*_test.lua` in a folder: `nvim --clean -l run.lua FOLDER`, with LLGRAM naming the program.
-- Each test drives a Neovim of its own, over RPC. If ONLY is set, only the tests whose names contain it run.

local folder = vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, "S").source:sub(2)))
package.path = folder .. "/?.lua;" .. package.path
local Editor = require("editor")

local passed, failed = 0, 0

local function run(title, test)
  local editor = Editor.new()
  local ok, problem = xpcall(test, debug.traceback, editor)
  editor:stop()
  io.write(ok and "ok      " or "FAILED  ", title, "\n")
  if ok then
    passed = passed + 1
  else
    failed = failed + 1
    io.write(tostring(problem), "\n")
  end
end

for _, file in ipairs(vim.fn.glob(arg[1] .. "/*_test.lua", false, true)) do
  for name, test in vim.spairs(dofile(file)) do
    local title = name:gsub("_", " ")
    if title:find(vim.env.ONLY or "", 1, true) then
      run(title, test)
    end
  end
end

io.write(("neovim: %d passed, %d failed\n"):format(passed, failed))
os.exit(failed == 0 and passed > 0 and 0 or 1)
