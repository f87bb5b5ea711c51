-- `:Llgram table`, `sets`, `parse` and `report`: they show something about the buffer and write no file of the user's.

local notify = require("llgram.notify")
local operands = require("llgram.operands")
local program = require("llgram.program")
local split = require("llgram.split")

--- The options of `llgram parse` that may come before the text, with the values to complete.
---@type table<string, string[]>
local PARSE_OPTIONS = {
  ["--show"] = { "tree", "ast", "trace", "derivation" },
  ["--engine"] = { "predictive", "backtracking", "general" },
  ["--format"] = { "text", "json", "dot", "brackets", "markdown", "latex" },
  ["--start"] = {},
  ["--max-steps"] = {},
}

--- Status 1, for a rejected input or a grammar with errors, still comes with output that is worth reading.
---@param buffer integer
---@param arguments string[]
local function show_output(buffer, arguments)
  program.run(arguments, { operands.of_buffer(buffer) }, function(output)
    if output.stdout == "" and output.status ~= 1 then
      notify.error(output.stderr)
    else
      split.show(arguments[1] --[[@as string]], output.stdout .. output.stderr)
    end
  end)
end

---@param name string
---@return llgram.Subcommand
local function with_options(name)
  return {
    run = function(invocation)
      show_output(invocation.buffer, vim.list_extend({ name }, invocation.words))
    end,
  }
end

--- Only known options count, since the text may start with `--` too. A lone `--` ends them.
---@param invocation llgram.Invocation
local function parse(invocation)
  local arguments, text = { "parse" }, invocation.text
  while true do
    local option, value, rest = text:match("^(%-%-[%l-]+)[=%s]%s*(%S+)%s*(.*)$")
    if not PARSE_OPTIONS[option] then
      break
    end
    table.insert(arguments, option .. "=" .. value)
    text = rest or ""
  end
  if #arguments > 1 then
    text = text:gsub("^%-%-%s+", "")
  end
  table.insert(arguments, "--input=" .. text)
  show_output(invocation.buffer, arguments)
end

---@param previous string[]
---@param prefix string
---@return string[]
local function complete_parse(previous, prefix)
  local options = vim.startswith(prefix, "-") and vim.fn.sort(vim.tbl_keys(PARSE_OPTIONS)) or {}
  return PARSE_OPTIONS[previous[#previous]] or options
end

---@param invocation llgram.Invocation
local function report(invocation)
  local path = vim.fn.tempname() .. ".html"
  local arguments = { "report", "-o", path }
  if invocation.text ~= "" then
    table.insert(arguments, "--input=" .. invocation.text)
  end
  program.run(arguments, { operands.of_buffer(invocation.buffer) }, function(output)
    if vim.fn.filereadable(path) == 0 then
      notify.error(output.stderr)
      return
    end
    local _, problem = vim.ui.open(path)
    if problem then
      notify.warn(("the report is in %s, but no browser opened: %s"):format(path, problem))
    end
  end)
end

---@type table<string, llgram.Subcommand>
return {
  table = with_options("table"),
  sets = with_options("sets"),
  parse = { run = parse, complete = complete_parse },
  report = { run = report },
}
