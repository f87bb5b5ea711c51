-- The defaults that `vim.lsp.config("llgram", …)` extends.

local client = require("llgram.client")

---@type vim.lsp.Config
return {
  cmd = { require("llgram.program").default(), "lsp" },
  filetypes = { "llgram" },
  root_markers = { ".git" },
  capabilities = { experimental = { llgramStatus = true } },
  handlers = { ["llgram/status"] = client.on_status },
  commands = { ["llgram.showReferences"] = client.show_references },
}
