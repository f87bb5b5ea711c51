-- The parts of llgram's protocol that Neovim's LSP client does not know.

local notify = require("llgram.notify")
local outcome = require("llgram.outcome")
local tasks = require("llgram.tasks")

local M = {}

--- Neovim asks for the hints and lenses of the whole buffer at every edit, visible or not. Past this size that is slow.
local LARGE_FILE_BYTES = 64 * 1024

---@param buffer integer
---@return boolean
local function is_small(buffer)
  return vim.api.nvim_buf_get_offset(buffer, vim.api.nvim_buf_line_count(buffer)) <= LARGE_FILE_BYTES
end

--- Avoids `vim.lsp.codelens.refresh`, which does nothing while an older request is open and so leaves stale lenses.
---@param client vim.lsp.Client
---@param buffer integer
local function update_lenses(client, buffer)
  local version = vim.b[buffer].changedtick
  local parameters = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  client:request("textDocument/codeLens", parameters, function(problem, lenses, context)
    if vim.api.nvim_buf_is_loaded(buffer) and vim.b[buffer].changedtick == version then
      vim.lsp.codelens.on_codelens(problem, lenses or {}, context)
    end
  end, buffer)
end

--- From Neovim 0.12 on, lenses that are turned on keep themselves up to date.
---@type fun(enable: boolean, filter: { bufnr: integer })?
local enable_lenses = rawget(vim.lsp.codelens, "enable")

--- Turns on what Neovim leaves off by default.
---@param buffer integer
function M.on_attach(buffer)
  if is_small(buffer) then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    if enable_lenses then
      enable_lenses(true, { bufnr = buffer })
    end
  end
end

---@class llgram.Status
---@field uri string
---@field text string the verdict in a few words
---@field import { name: string }? set if the file is in a format that llgram can import

--- Handles `llgram/status`, which the server sends whenever it has analysed a file.
---@param _ lsp.ResponseError?
---@param status llgram.Status
---@param context lsp.HandlerContext
function M.on_status(_, status, context)
  local buffer = vim.uri_to_bufnr(status.uri)
  local client = vim.lsp.get_clients({ id = context.client_id, bufnr = buffer })[1]
  if not client then
    return
  end
  vim.b[buffer].llgram_status = status.text
  vim.b[buffer].llgram_import = status.import and status.import.name
  vim.cmd.redrawstatus({ bang = true })
  if not enable_lenses and is_small(buffer) then
    update_lenses(client, buffer)
  end
end

--- Handles `llgram/outcome`, which the server sends after a rewrite or an import.
---@param _ lsp.ResponseError?
---@param result llgram.Outcome
function M.on_outcome(_, result)
  outcome.report(result)
end

--- Runs the code lens "N uses": lists them in the quickfix window.
---@param command lsp.Command
---@param context { client_id: integer }
function M.show_references(command, context)
  local client = assert(vim.lsp.get_client_by_id(context.client_id))
  local locations = assert(command.arguments)[3] --[[@as lsp.Location[] ]]
  local encoding = client.offset_encoding --[[@as "utf-8"|"utf-16"|"utf-32"]]
  local items = vim.lsp.util.locations_to_items(locations, encoding)
  vim.fn.setqflist({}, " ", { title = command.title, items = items })
  vim.cmd("botright cwindow")
end

--- Runs one of the server's commands on the buffer.
---@param buffer integer
---@param command string
---@return boolean is_sent false if the server is not attached to the buffer
function M.execute(buffer, command)
  local client = vim.lsp.get_clients({ name = "llgram", bufnr = buffer })[1]
  if not client then
    return false
  end
  local request ---@type integer?
  local finish_task = tasks.start("the rewrite", function()
    client:cancel_request(request --[[@as integer]])
  end)
  local parameters = { command = command, arguments = { vim.uri_from_bufnr(buffer) } }
  request = select(
    2,
    client:request("workspace/executeCommand", parameters, function(problem)
      if finish_task() and problem then
        notify.error(problem.message)
      end
    end, buffer)
  )
  if not request then
    finish_task()
  end
  return request ~= nil
end

--- Attaches the server only to a buffer with a name. Neovim gives all others the one URI `file://`, and applies the
--- server's edits and diagnostics for that URI to a different buffer.
---@param buffer integer
---@param attach fun(root: string?) without a root, `root_markers` finds it
function M.attach_when_named(buffer, attach)
  if vim.api.nvim_buf_get_name(buffer) ~= "" then
    attach()
    return
  end
  notify.info("to have this buffer checked as you type, name it: `:file NAME.ll`")
  -- Not local to the buffer, since `:write NAME` removes those autocommands.
  vim.api.nvim_create_autocmd({ "BufFilePost", "BufWritePost" }, {
    group = vim.api.nvim_create_augroup("llgram-unnamed-" .. buffer, {}),
    callback = function(event)
      if event.buf == buffer and vim.api.nvim_buf_get_name(buffer) ~= "" then
        vim.api.nvim_del_augroup_by_id(event.group --[[@as integer]])
        vim.api.nvim_exec_autocmds("FileType", { buffer = buffer })
      end
    end,
  })
end

--- Stops the server, and starts it for every grammar with the configuration as it is now.
function M.restart()
  for _, client in ipairs(vim.lsp.get_clients({ name = "llgram" })) do
    client:stop(true)
  end
  vim.wait(5000, function()
    return #vim.lsp.get_clients({ name = "llgram" }) == 0
  end)
  -- Enabling forgets the resolved configuration, so that the program is looked for again.
  vim.lsp.enable("llgram")
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.bo[buffer].filetype == "llgram" then
      vim.api.nvim_exec_autocmds("FileType", { buffer = buffer })
    end
  end
end

return M
