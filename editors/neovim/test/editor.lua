-- A headless Neovim with default settings in a temporary home, and the things that a user does in it.

local TIMEOUT_MILLISECONDS = (tonumber(vim.env.TIMEOUT_SECONDS) or 60) * 1000

---@class Editor
---@field home string
---@field plugin string a copy of the plugin, in a checkout where nothing has been built
---@field channel integer?
local Editor = {}
Editor.__index = Editor
Editor.project = assert(vim.env.PROJECT, "PROJECT is not set: run this with editors/test")

-- Records what would wait for a key press or start a browser.
local RECORDERS = [[
  _G.messages, _G.opened = {}, {}
  vim.notify = function(message) table.insert(messages, message) end
  vim.ui.open = function(path) table.insert(opened, path) end
  vim.ui.select = function(items, options, choose)
    choose(vim.iter(items):find(function(item) return options.format_item(item):find(_G.choice) end))
  end
]]

---@return Editor
function Editor.new()
  local home = vim.fn.tempname()
  vim.fn.mkdir(home .. "/llgram/editors", "p")
  vim.fn.system({ "cp", "-R", Editor.project .. "/editors/neovim", home .. "/llgram/editors" })
  vim.fn.system({ "cp", "-R", Editor.project .. "/grammars", Editor.project .. "/Cargo.toml", home .. "/llgram" })
  local editor = setmetatable({ home = home, plugin = home .. "/llgram/editors/neovim" }, Editor)
  editor:link(vim.env.LLGRAM, "bin/llgram")
  return editor
end

--- Makes a symbolic link at a path under the home.
function Editor:link(target, path)
  vim.fn.mkdir(vim.fs.dirname(self.home .. "/" .. path), "p")
  assert(vim.uv.fs_symlink(target, self.home .. "/" .. path))
end

--- Takes `llgram` off PATH.
function Editor:remove_program()
  assert(os.remove(self.home .. "/bin/llgram"))
end

--- A real release build takes minutes, so this `cargo` only puts the program where a build in that checkout would.
function Editor:provide_cargo()
  self:write("bin/cargo", {
    "#!/bin/sh",
    "PATH=/usr/bin:/bin",
    'test "$1 $2" = "build --release" || exit 1',
    'until test -e Cargo.toml; do test "$PWD" != / && cd .. || exit 1; done',
    ("mkdir -p target/release && ln -sf '%s' target/release/llgram"):format(vim.env.LLGRAM),
  })
  vim.fn.setfperm(self.home .. "/bin/cargo", "rwx------")
end

--- Starts Neovim with this `init.lua`; by default, one that installs the plugin.
function Editor:start(configuration)
  local init = self.home .. "/init.lua"
  configuration = configuration or ("vim.opt.runtimepath:prepend(%q)"):format(self.plugin)
  vim.fn.writefile(vim.split(RECORDERS .. configuration, "\n"), init)
  local environment = { PATH = self.home .. "/bin", HOME = self.home, SHELL = "/bin/sh" }
  for _, kind in ipairs({ "CONFIG", "DATA", "STATE", "CACHE" }) do
    environment["XDG_" .. kind .. "_HOME"] = self.home .. "/" .. kind:lower()
  end
  local command = { vim.v.progpath, "--embed", "--headless", "-n", "-u", init }
  self.channel = vim.fn.jobstart(command, { rpc = true, cwd = self.home, env = environment })
  self:expect("vim.v.vim_did_enter", 1)
end

function Editor:stop()
  if self.channel then
    vim.fn.jobstop(self.channel)
    vim.fn.jobwait({ self.channel }, TIMEOUT_MILLISECONDS)
  end
end

--- Runs Lua in the editor.
function Editor:run(code, ...)
  return vim.rpcrequest(assert(self.channel), "nvim_exec_lua", code, { ... })
end

function Editor:command(line)
  self:run("vim.cmd(...)", line)
end

function Editor:type(keys)
  self:run("vim.api.nvim_feedkeys(vim.keycode(...), 'tx', false)", keys)
end

--- Types the text as a keyboard does: the editor handles each key, and any pending event, before the next one.
function Editor:type_key_by_key(text)
  for _, key in ipairs(vim.fn.split(text, [[\zs]])) do
    vim.rpcrequest(assert(self.channel), "nvim_input", ({ ["<"] = "<LT>", ["\n"] = "<CR>" })[key] or key)
    self:run("")
  end
end

function Editor:write(name, lines)
  vim.fn.writefile(lines, self.home .. "/" .. name)
end

--- Runs Git in a folder under the home.
function Editor:git(folder, ...)
  local identity = { "-c", "user.name=test", "-c", "user.email=test@example.com" }
  local command = vim.iter({ "git", "-C", self.home .. "/" .. folder, identity, ... }):flatten():totable()
  local result = vim.system(command):wait()
  assert(result.code == 0, result.stderr)
end

function Editor:open(name, lines)
  self:write(name, lines)
  self:command("edit " .. name)
end

--- Starts the editor if need be, opens a grammar, and waits for the server's verdict on it.
function Editor:open_grammar(lines)
  if not self.channel then
    self:start()
  end
  self:open("grammar.ll", lines)
  self:expect("vim.b.llgram_status ~= nil", true)
end

---@private
function Editor:wait_for(expression, wanted, accepts)
  local value
  local deadline = vim.uv.hrtime() + TIMEOUT_MILLISECONDS * 1e6
  repeat
    value = self:run("return " .. expression)
    if accepts(value) then
      return
    end
    vim.wait(20)
  until vim.uv.hrtime() > deadline
  local messages = self:run("return { messages, vim.fn.execute('messages') }")
  error(("%s\nis %s\nnot %s\n%s"):format(expression, vim.inspect(value), vim.inspect(wanted), vim.inspect(messages)))
end

--- Waits until the Lua expression has this value.
function Editor:expect(expression, wanted)
  self:wait_for(expression, wanted, function(value)
    return vim.deep_equal(value, wanted)
  end)
end

--- Waits until the Lua expression, a string or a list of lines, matches the pattern.
function Editor:expect_match(expression, pattern)
  self:wait_for(expression, pattern, function(value)
    return (type(value) == "table" and table.concat(value, "\n") or tostring(value)):find(pattern) ~= nil
  end)
end

function Editor:expect_lines(lines)
  self:expect("vim.fn.getline(1, '$')", lines)
end

function Editor:expect_diagnostics(codes)
  self:expect("vim.tbl_map(function(found) return found.code end, vim.diagnostic.get(0))", codes)
end

--- Checks that the server runs and that the help is there.
function Editor:expect_working_plugin()
  self:open_grammar({ "S -> S a | b" })
  self:expect_diagnostics({ "left-recursion" })
  self:command("help :Llgram-table")
  self:expect("vim.fn.expand('%:t')", "llgram.txt")
end

--- Waits until the newest window, a split or a float, shows the pattern.
function Editor:expect_window(pattern)
  self:expect("vim.fn.winnr('$')", 2)
  self:expect_match("vim.fn.getbufline(vim.fn.winbufnr(2), 1, '$')", pattern)
end

--- Waits until a code lens that matches the pattern is drawn.
function Editor:expect_lens(pattern)
  self:expect_match("vim.inspect(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true }))", pattern)
end

--- Types keys that open a menu, and picks the first entry that matches the pattern.
function Editor:choose(pattern, keys)
  self:run("_G.choice = ...", pattern)
  self:type(keys)
end

return Editor
