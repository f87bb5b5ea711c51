-- Tells a grammar from the other languages that use the extension `.ll`.

local M = {}

local LINES_TO_READ = 1000

--- Lines that only another language writes.
---@type { filetype: string, patterns: string[] }[]
local SIGNS = {
  {
    filetype = "llvm",
    patterns = {
      "^; ModuleID",
      "^; RUN:",
      "^; Function Attrs:",
      "^attributes #%d",
      '^source_filename%s*=%s*"',
      '^target %l+%s*=%s*"',
      "^define%s[^>:=]*@.*%(",
      "^declare%s[^>:=]*@.*%(",
      "^[@%%][%w_.$]+ = %l",
      "^!%d+ = ",
    },
  },
  { filetype = "lex", patterns = { "^%%{", "^%%top%s*{", "^%%option%s", "^%%[sx]%s", "^%%%%%s*$" } },
  { filetype = "lifelines", patterns = { "^proc%s+[%w_]+%s*%(", "^func%s+[%w_]+%s*%(" } },
}

--- Lines that start a rule or a directive. The first line that is a sign of anything decides.
local GRAMMAR_SIGNS = {
  "^%s*[^%s;/*#]+%s*%-%-?>",
  "^%s*[^%s;/*#]+%s*→",
  "^%s*[^%s;/*#]+%s*::=",
  "^%%token%s",
  "^%%notation%s",
}

---@param line string
---@param patterns string[]
---@return boolean
local function matches_any(line, patterns)
  for _, pattern in ipairs(patterns) do
    if line:find(pattern) then
      return true
    end
  end
  return false
end

--- The filetype of a `.ll` file. It is a grammar unless its text shows otherwise.
---@param buffer integer? absent when only a file's name is being matched
---@return string
function M.detect(buffer)
  local lines = buffer and buffer >= 0 and vim.api.nvim_buf_get_lines(buffer, 0, LINES_TO_READ, false) or {}
  for _, line in ipairs(lines) do
    for _, language in ipairs(SIGNS) do
      if matches_any(line, language.patterns) then
        return language.filetype
      end
    end
    if matches_any(line, GRAMMAR_SIGNS) then
      break
    end
  end
  return "llgram"
end

return M
