-- Tells a grammar from the other languages that use the extension `.ll`. It mirrors server/syntax/foreign.rs.

local M = {}

local LINES_TO_READ = 1000

--- Lines that occur only in another language.
---@type { filetype: string, patterns: string[] }[]
local OTHER_LANGUAGES = {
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
  { filetype = "lex", patterns = { "^%%top%s*{", "^%%option%s", "^%%[sx]%s" } },
  { filetype = "lifelines", patterns = { "^proc%s+[%w_]+%s*%(", "^func%s+[%w_]+%s*%(" } },
}

local RULE_PATTERNS = { "^%s*[^%s;/*#]+%s*%-%-?>", "^%s*[^%s;/*#]+%s*→", "^%s*[^%s;/*#]+%s*::=" }

--- Bison has the same sections as flex, but the server can import it. These directives tell them apart.
local DIRECTIVE_PATTERNS = { "^%%token%s", "^%%left%s", "^%%right%s", "^%%type%s", "^%%union", "^%%notation%s" }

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
  local has_c_prologue = false
  -- The first line that belongs to just one language decides.
  for number, line in ipairs(lines) do
    for _, language in ipairs(OTHER_LANGUAGES) do
      if matches_any(line, language.patterns) then
        return language.filetype
      end
    end
    if line:find("^%%%%%s*$") then
      local rules = vim.trim(table.concat(lines, "\n", number + 1))
      return rules:find("^[%a_][%w_]*%s*:") and "llgram" or "lex"
    elseif matches_any(line, DIRECTIVE_PATTERNS) or (not has_c_prologue and matches_any(line, RULE_PATTERNS)) then
      return "llgram"
    end
    has_c_prologue = has_c_prologue or vim.startswith(line, "%{")
  end
  return has_c_prologue and "lex" or "llgram"
end

return M
