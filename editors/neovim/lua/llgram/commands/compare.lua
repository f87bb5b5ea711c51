-- `:Llgram compare`: checks whether the buffer has the same language as a file, its saved file, or a Git revision.

local notify = require("llgram.notify")
local operands = require("llgram.operands")
local program = require("llgram.program")
local split = require("llgram.split")

---@param current llgram.Operand
---@param revision string
---@return llgram.Operand?, string? problem
local function from_git(current, revision)
  if current.origin == "" then
    return nil, "the buffer has no name to look up in Git"
  elseif vim.fn.executable("git") == 0 then
    return nil, "Git is not installed"
  end
  local object = revision .. ":./" .. current.name
  local result = vim.system({ "git", "-C", vim.fs.dirname(current.origin), "cat-file", "blob", object }):wait()
  if result.code ~= 0 then
    return nil, "Git says: " .. (result.stderr or ""):gsub("^fatal: ", "")
  end
  local name = revision:gsub("[/\\:]", "-") .. "/" .. current.name
  return { name = name, text = result.stdout or "", origin = current.origin }
end

--- The grammar to compare the buffer with.
---@param current llgram.Operand
---@param word string? a file, else a Git revision; the saved file if absent
---@return llgram.Operand?, string? problem
local function other_grammar(current, word)
  local file = operands.of_file(word or current.origin)
  if file then
    -- The copy needs a folder of its own if its name, or that of its lexer, could clash.
    if file.name:lower() == current.name:lower() or vim.endswith(file.name, ".g4") then
      file.name = (word and "other/" or "saved/") .. file.name
    end
    return file
  elseif not word then
    return nil, "the buffer has not been saved yet. Name a file to compare it with."
  end
  local revision, problem = from_git(current, word)
  return revision, problem and ("there is no file `%s`, and %s"):format(word, problem)
end

---@param invocation llgram.Invocation
local function compare(invocation)
  local options = vim.deepcopy(invocation.words)
  local word = options[1] and not vim.startswith(options[1], "-") and table.remove(options, 1) or nil
  local current = operands.of_buffer(invocation.buffer)
  local other, problem = other_grammar(current, word)
  if not other then
    notify.error(problem --[[@as string]])
    return
  end
  program.run(vim.list_extend({ "compare" }, options), { other, current }, function(output)
    -- The status is 1 for grammars that differ.
    if output.status <= 1 then
      split.show("compare", output.stdout .. output.stderr)
    else
      split.show_failure("compare", output.stderr)
    end
  end)
end

---@type table<string, llgram.Subcommand>
return {
  compare = {
    run = compare,
    any_buffer = true,
    complete = function(_, prefix)
      return vim.list_extend({ "HEAD" }, vim.fn.getcompletion(prefix, "file"))
    end,
  },
}
