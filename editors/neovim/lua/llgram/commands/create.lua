-- `:Llgram new` and `:Llgram import`: each opens a grammar in a new buffer, which the user may then save.

local client = require("llgram.client")
local notify = require("llgram.notify")
local operands = require("llgram.operands")
local outcome = require("llgram.outcome")
local program = require("llgram.program")
local split = require("llgram.split")

local EXAMPLES = program.checkout() .. "/grammars"

--- Opens STEM.ll, or STEM-2.ll and so on if that is taken, with these lines.
---@param stem string
---@param lines string[]
---@return string path
local function open_new(stem, lines)
  local path, number = stem .. ".ll", 1
  while vim.fn.getftype(path) ~= "" or vim.fn.bufloaded(path) == 1 do
    number = number + 1
    path = ("%s-%d.ll"):format(stem, number)
  end
  path = vim.fn.fnamemodify(path, ":~:.")
  vim.cmd("hide edit " .. vim.fn.fnameescape(path))
  vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
  return path
end

---@return string[]
local function example_names()
  local names = {}
  for file in vim.fs.dir(EXAMPLES) do
    names[#names + 1] = file:match("^(.*)%.ll$")
  end
  table.sort(names)
  return names
end

---@param name string
---@return string[]
local function example(name)
  return vim.fn.readfile(("%s/%s.ll"):format(EXAMPLES, name))
end

---@param invocation llgram.Invocation
local function new(invocation)
  local names, wanted = example_names(), invocation.words[1]
  if #names == 0 then
    notify.error("there are no examples in " .. EXAMPLES)
  elseif not wanted then
    local function describe(name)
      return ("%s: %s"):format(name, (example(name)[1] or ""):gsub("^%p+%s*", ""):gsub("%s*%*[/)]$", ""))
    end
    vim.ui.select(names, { prompt = "New grammar from", format_item = describe }, function(name)
      if name then
        open_new(name, example(name))
      end
    end)
  elseif vim.list_contains(names, wanted) then
    open_new(wanted, example(wanted))
  else
    notify.error(("no example `%s`. There are: %s."):format(wanted, table.concat(names, ", ")))
  end
end

--- The words are options of `llgram import`, and further files of the grammar.
---@param invocation llgram.Invocation
local function import(invocation)
  local buffer = invocation.buffer
  if #invocation.words == 0 and vim.b[buffer].llgram_import and client.execute(buffer, "llgram.import") then
    return
  end
  local arguments, files = { "import" }, { operands.of_buffer(buffer) }
  for _, word in ipairs(invocation.words) do
    if vim.startswith(word, "-") or arguments[#arguments] == "--from" then
      table.insert(arguments, word)
    else
      local file = operands.of_file(word)
      if not file then
        notify.error("cannot read " .. word)
        return
      end
      table.insert(files, file)
    end
  end
  local source = vim.api.nvim_buf_get_name(buffer)
  program.run(arguments, files, function(output)
    if output.status == 0 then
      local stem = source == "" and "imported" or vim.fn.fnamemodify(source, ":r")
      local path = open_new(stem, vim.split(output.stdout, "\n", { trimempty = true }))
      local notes = vim.split(output.stderr, "\n", { trimempty = true })
      outcome.report({ summary = ("Imported as %s, not saved yet"):format(path), severity = "info", steps = notes })
    else
      split.show_failure("import", output.stderr)
    end
  end)
end

---@type table<string, llgram.Subcommand>
return {
  new = { run = new, any_buffer = true, complete = example_names },
  import = {
    run = import,
    any_buffer = true,
    complete = function(previous, prefix)
      return previous[#previous] == "--from" and { "antlr", "bison", "w3c" } or vim.fn.getcompletion(prefix, "file")
    end,
  },
}
