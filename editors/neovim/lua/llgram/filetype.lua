-- Tells a grammar from the other languages that use the extension `.ll`. It mirrors server/syntax/foreign.rs.

local M = {}

local LINES_TO_READ = 1000

local LLVM_PATTERNS = {
  "^; ModuleID",
  "^; RUN:",
  "^; Function Attrs:",
  '^source_filename = "',
  "^target datalayout",
  "^target triple",
  "^attributes #",
  "^@.* = .*global ",
  "^@.* = .*constant ",
  "^%%.* = type ",
  "^!.* = .*!{",
}
local LLVM_FUNCTION_PATTERNS = { "^define[^=:'\"]* @.*%(", "^declare[^=:'\"]* @.*%(" }
local LIFELINES_PATTERNS = { "^proc%s+[%w_]+%s*%(", "^func%s+[%w_]+%s*%(" }

local FLEX_WORDS = { "%option", "%x", "%s", "%top{", "%top" }
--- Bison has the same sections as flex, but the server can import it. These directives tell them apart.
local GRAMMAR_WORDS = { "%token", "%left", "%right", "%type", "%union", "%notation" }

local NAME = vim.regex([[^\%(<[^<>]\+>\|\%([^\d0-\d127→⟶–—➔➝➞🡒🡪]\|\w\|-\w\)\+'*\)\s*]])
local ARROW = vim.regex([[^\%(--\=>\|[–—]>\|::=\|[→⟶➔➝➞🡒🡪\uf0e0\uf0ae]\|[:=] \)]])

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

---@param line string
---@return string? rest absent if the line starts with no name
local function after_name(line)
  local _, length = NAME:match_str(line)
  return length and line:sub(length + 1)
end

---@param line string
---@return boolean
local function is_rule(line)
  return ARROW:match_str(after_name(line) or "") ~= nil
end

--- The trimmed lines that are not blank and do not start inside a `/* */` comment.
---@param buffer integer
---@return string[]
local function code_lines(buffer)
  local lines, in_comment = {}, false
  for _, written in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, LINES_TO_READ, false)) do
    local line = vim.trim(written)
    local is_comment = in_comment or vim.startswith(line, "/*")
    in_comment = is_comment and not line:find("*/", 1, true)
    if not is_comment and line ~= "" then
      table.insert(lines, line)
    end
  end
  return lines
end

--- The filetype of a `.ll` file. It is a grammar unless its text shows otherwise.
---@param buffer integer? absent when only a file's name is being matched
---@return string
function M.detect(buffer)
  local lines = buffer and buffer >= 0 and code_lines(buffer) or {}
  local has_c_prologue = false
  -- The first line that belongs to just one language decides.
  for number, line in ipairs(lines) do
    local word = line:match("%S+")
    if matches_any(line, LLVM_PATTERNS) or (matches_any(line, LLVM_FUNCTION_PATTERNS) and not is_rule(line)) then
      return "llvm"
    elseif matches_any(line, LIFELINES_PATTERNS) then
      return "lifelines"
    elseif vim.list_contains(FLEX_WORDS, word) then
      return "lex"
    elseif word == "%%" then
      local rest = after_name(lines[number + 1] or "")
      return rest and (rest == "" or vim.startswith(rest, ":")) and "llgram" or "lex"
    elseif vim.list_contains(GRAMMAR_WORDS, word) or (is_rule(line) and not has_c_prologue) then
      return "llgram"
    end
    has_c_prologue = has_c_prologue or word == "%{"
  end
  return has_c_prologue and "lex" or "llgram"
end

return M
