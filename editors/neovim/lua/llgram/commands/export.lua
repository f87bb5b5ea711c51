-- `:Llgram generate` and `:Llgram export`: each writes a file, whose extension chooses the language or the format.

local notify = require("llgram.notify")
local operands = require("llgram.operands")
local program = require("llgram.program")
local split = require("llgram.split")

---@alias llgram.Formats table<string, string[]> the options that each file extension stands for

---@type llgram.Formats
local LANGUAGES = { rs = { "--lang=rust" }, py = { "--lang=python" } }

local MARKDOWN, LATEX, JSON = { "--format=markdown" }, { "--format=latex" }, { "--format=json" }

---@type table<string, llgram.Formats?>
local EXPORTS = {
  report = { html = {}, md = MARKDOWN, tex = LATEX },
  sets = { txt = {}, md = MARKDOWN, tex = LATEX, json = JSON },
  table = { txt = {}, md = MARKDOWN, tex = LATEX, json = JSON, csv = { "--format=csv" } },
}

---@param invocation llgram.Invocation
---@param subcommand string of the program
---@param formats llgram.Formats
---@param words string[] the file to write, then more options
local function write(invocation, subcommand, formats, words)
  local file = words[1] or ""
  local options = formats[vim.fn.fnamemodify(file, ":e"):lower()]
  if not options then
    notify.error("name a file to write, which ends in ." .. table.concat(vim.fn.sort(vim.tbl_keys(formats)), " or ."))
    return
  end
  local path = vim.fn.fnamemodify(file, ":p")
  if vim.fn.getftype(path) ~= "" and not invocation.bang then
    notify.error(("%s exists. To replace it, use `:Llgram!`."):format(file))
    return
  end
  local arguments = vim.list_extend(vim.list_extend({ subcommand }, options), words, 2)
  program.run(arguments, { operands.of_buffer(invocation.buffer) }, function(output)
    if output.status ~= 0 then
      split.show_failure(subcommand, output.stderr)
      return
    end
    local is_written, problem = pcall(vim.fn.writefile, vim.split(output.stdout, "\n"), path, "b")
    if not is_written then
      notify.error((tostring(problem):gsub("^Vim:", "")))
      return
    end
    vim.cmd.checktime()
    notify.info("wrote " .. file)
    if output.stderr ~= "" then
      split.show("notes", output.stderr)
    end
  end)
end

---@param invocation llgram.Invocation
local function export(invocation)
  local what = invocation.words[1] or ""
  local formats = EXPORTS[what]
  if formats then
    write(invocation, what, formats, vim.list_slice(invocation.words, 2))
  else
    notify.error("say what to export, and where: `:Llgram export report|sets|table FILE`")
  end
end

---@type table<string, llgram.Subcommand>
return {
  generate = {
    run = function(invocation)
      write(invocation, "generate", LANGUAGES, invocation.words)
    end,
    complete = function(previous, prefix)
      return #previous == 0 and vim.fn.getcompletion(prefix, "file") or { "--main" }
    end,
  },
  export = {
    run = export,
    complete = function(previous, prefix)
      return #previous == 0 and vim.fn.sort(vim.tbl_keys(EXPORTS)) or vim.fn.getcompletion(prefix, "file")
    end,
  },
}
