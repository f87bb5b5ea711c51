-- Builds the program in the plugin's checkout, for plugin managers that do not.

local client = require("llgram.client")
local notify = require("llgram.notify")
local program = require("llgram.program")
local split = require("llgram.split")

local M = {}

---@type boolean
M.is_running = false

--- Runs Cargo in the background, and restarts the server when that succeeds.
function M.start()
  local checkout = program.checkout()
  if M.is_running then
    notify.info("the build is still running")
  elseif vim.fn.filereadable(checkout .. "/Cargo.toml") == 0 then
    notify.error(("cannot build: %s is not a checkout of llgram"):format(checkout))
  elseif vim.fn.executable("cargo") == 0 then
    notify.error("cannot build: `cargo` is not on PATH. It comes with Rust.")
  else
    M.is_running = true
    notify.info("building the server. The first time, that takes minutes.")
    ---@param result vim.SystemCompleted
    local function finish(result)
      M.is_running = false
      if result.code == 0 and result.signal == 0 then
        client.restart()
        notify.info("the server is built")
      else
        split.show_failure("build", result.stderr or "")
      end
    end
    -- The user's Cargo configuration may name another folder, where the plugin would not look.
    local command = { "cargo", "build", "--release", "--locked", "--target-dir", "target" }
    vim.system(command, { cwd = checkout, text = true }, vim.schedule_wrap(finish))
  end
end

return M
