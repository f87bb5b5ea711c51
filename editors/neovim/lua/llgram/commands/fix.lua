-- `:Llgram fix`, and `:Llgram steps` and `diff`, which show what it did.

local client = require("llgram.client")
local notify = require("llgram.notify")
local operands = require("llgram.operands")
local outcome = require("llgram.outcome")
local program = require("llgram.program")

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
    local summary = "Could not finish"
    if output.status == 0 then
      summary = after == before and "There is nothing to change" or "Rewrote the grammar"
    end
    if after ~= before then
      vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
    end
    outcome.report({
      summary = summary,
      severity = output.status == 0 and "info" or "warning",
      steps = vim.split(output.stdout .. output.stderr, "\n", { trimempty = true }),
      change = after ~= before and { before = before, after = after } or nil,
    })
  end)
end

--- The server's commands, by the options that they stand for.
local COMMANDS = { [""] = "llgram.makeLl1", ["--keep-rules"] = "llgram.keepRules" }

--- The server takes no other options, and does not know a buffer without a name.
---@param invocation llgram.Invocation
local function fix(invocation)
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
  return { "--keep-rules", "--only", "--order" }
end

---@type table<string, llgram.Subcommand>
return {
  fix = { run = fix, complete = complete_fix },
  steps = { run = outcome.show_steps, any_buffer = true },
  diff = { run = outcome.show_diff, any_buffer = true },
}
