-- Connects Neovim 0.7 or later to `rpp lsp`.
local M = {}

-- Until Neovim keeps code lenses up to date by itself, they must be asked for.
local lenses_are_automatic = vim.lsp.codelens.enable ~= nil

-- vim.lsp.codelens.refresh would leave stale lenses: it ignores a call while an earlier one is
-- pending, and in older versions an empty answer removes nothing.
local function refresh_lenses(client_id, buffer)
  if vim.lsp.codelens.clear then
    vim.lsp.codelens.clear(client_id, buffer)
  else
    local namespace = vim.api.nvim_create_namespace("vim_lsp_codelens:" .. client_id)
    vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  end
  local request = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  vim.lsp.buf_request(buffer, "textDocument/codeLens", request, vim.lsp.codelens.on_codelens)
end

local function on_attach(client, buffer)
  if vim.lsp.inlay_hint then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
  if lenses_are_automatic then
    vim.lsp.codelens.enable(true, { bufnr = buffer })
  else
    refresh_lenses(client.id, buffer)
  end
end

local function client_config(options)
  local config = {
    name = "rpp",
    cmd = { vim.g.rpp_path or "rpp", "lsp" },
    init_options = next(options) and options or nil,
    capabilities = vim.lsp.protocol.make_client_capabilities(),
    on_attach = on_attach,
  }
  if not lenses_are_automatic then
    config.capabilities.workspace.codeLens = { refreshSupport = true }
    config.handlers = {
      ["workspace/codeLens/refresh"] = function(_, _, context)
        for _, buffer in ipairs(vim.lsp.get_buffers_by_client_id(context.client_id)) do
          refresh_lenses(context.client_id, buffer)
        end
        return vim.NIL
      end,
    }
  end
  return config
end

--- `options` may hold the budgets `timeout`, in seconds, and `maxStates`.
function M.setup(options)
  local client_id
  vim.api.nvim_create_autocmd("FileType", {
    group = vim.api.nvim_create_augroup("rpp_lsp", {}),
    pattern = "rpp",
    callback = function(event)
      local config = client_config(options or {})
      if vim.fn.executable(config.cmd[1]) == 0 then
        vim.notify(config.cmd[1] .. " was not found: install rpp or set g:rpp_path", vim.log.levels.WARN)
        return
      end
      if not (client_id and vim.lsp.get_client_by_id(client_id)) then
        client_id = (vim.lsp.start or vim.lsp.start_client)(config)
      end
      if client_id then
        vim.lsp.buf_attach_client(event.buf, client_id)
      end
    end,
  })
end

return M
