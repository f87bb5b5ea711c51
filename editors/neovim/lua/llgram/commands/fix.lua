-- `:Llgram fix`, and `:Llgram steps` and `diff`, which show what it did.

local client = require("llgram.client")
local notify = require("llgram.notify")
local operands = require("llgram.operands")
local outcome = require("llgram.outcome")
local program = require("llgram.program")

--- The program's own verdict, where it gives one.
---@param messages string[]
---@param is_finished boolean
---@param has_changed boolean
---@return string
local function summary_of(messages, is_finished, has_changed)
  local last = messages[#messages] or ""
  if is_finished and vim.startswith(last, "The grammar") then
    return last
  elseif is_finished then
    return has_changed and "Rewrote the grammar" or "There is nothing to change"
  elseif last:find("--keep-rules", 1, true) then
    return "Could not finish. `:Llgram fix --keep-rules` gives a parser anyway"
  end
  return "Could not finish"
end

--- Runs `llgram fix` on the buffer's text, and puts the result into the buffer.
---@param buffer integer
---@param options string[]
local function fix_by_command_line(buffer, options)
  local operand, version = operands.of_buffer(buffer), vim.b[buffer].changedtick
  local before = operand.text
  -- With `--write` the program rewrites the copy, so no option can put anything but the grammar into the buffer.
  program.run(vim.list_extend({ "fix", "--write" }, options), { operand }, function(output)
    if output.status ~= 0 and output.status ~= 1 then
      notify.error(output.stderr)
      return
    end
    if not vim.api.nvim_buf_is_loaded(buffer) or vim.b[buffer].changedtick ~= version then
      notify.warn("the buffer changed in the meantime, so it was left as it is")
      return
    end
    local lines = vim.fn.readfile(vim.fs.joinpath(output.folder, operand.name))
    local after = table.concat(lines, "\n") .. "\n"
    local messages = vim.split(output.stdout .. output.stderr, "\n", { trimempty = true })
    local summary = summary_of(messages, output.status == 0, after ~= before)
    if after ~= before then
      vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
    end
    outcome.report({
      summary = summary,
      severity = output.status == 0 and "info" or "warning",
      steps = messages,
      change = after ~= before and { before = before, after = after } or nil,
    })
  end)
end

local OPTIONS = { "--keep-rules", "--only", "--order" }

--- The server's commands, by the options that they stand for.
local COMMANDS = { [""] = "llgram.makeLl1", ["--keep-rules"] = "llgram.keepRules" }

--- The server takes no other options, and does not know a buffer without a name.
---@param invocation llgram.Invocation
local function fix(invocation)
  for _, word in ipairs(invocation.words) do
    if vim.startswith(word, "-") and not vim.list_contains(OPTIONS, word:match("[^=]*")) then
      notify.error(("`fix` takes %s, but not %s"):format(table.concat(OPTIONS, ", "), word))
      return
    end
  end
  if not vim.bo[invocation.buffer].modifiable then
    notify.error("this buffer is not modifiable")
    return
  end
  local command = COMMANDS[table.concat(invocation.words, " ")]
  if not (command and client.execute(invocation.buffer, command)) then
    fix_by_command_line(invocation.buffer, invocation.words)
  end
end

---@param previous string[]
---@return string[]
local function complete_fix(previous)
  if previous[#previous] == "--only" then
    return { "left-factor", "left-recursion", "reading" }
  end
  return OPTIONS
end

---@type table<string, llgram.Subcommand>
return {
  fix = { run = fix, complete = complete_fix },
  steps = { run = outcome.show_steps, any_buffer = true },
  diff = { run = outcome.show_diff, any_buffer = true },
}
