-- Start-up: the filetype, the language server and `:Llgram`. The modules load when they are first needed.

if vim.g.loaded_llgram then
  return
end
vim.g.loaded_llgram = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("llgram needs Neovim 0.11 or later", vim.log.levels.WARN)
  return
end

vim.filetype.add({
  extension = {
    ll = function(_, buffer)
      return require("llgram.filetype").detect(buffer)
    end,
  },
})

vim.lsp.enable("llgram")

vim.api.nvim_create_autocmd("LspAttach", {
  group = vim.api.nvim_create_augroup("llgram", {}),
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == "llgram" then
      require("llgram.client").on_attach(event.buf)
    end
  end,
})

vim.api.nvim_create_user_command("Llgram", function(command)
  require("llgram.commands").run(command)
end, {
  nargs = "+",
  desc = "Show, run or repair the grammar in this buffer",
  complete = function(prefix, line)
    return require("llgram.commands").complete(prefix, line)
  end,
})

-- A plugin manager may load this after Neovim has given a `.ll` file its fallback filetype.
for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
  if vim.bo[buffer].filetype == "lifelines" then
    vim.bo[buffer].filetype = require("llgram.filetype").detect(buffer)
  end
end
