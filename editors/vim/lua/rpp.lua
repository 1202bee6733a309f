-- Connects Neovim 0.7 or later to `rpp lsp`.
local M = {}

-- Until Neovim keeps code lenses up to date by itself, they must be asked for.
local lenses_are_automatic = vim.lsp.codelens.enable ~= nil

local function refresh_lenses(buffer)
  if vim.api.nvim_buf_is_loaded(buffer) then
    vim.api.nvim_buf_call(buffer, function()
      vim.lsp.codelens.refresh({ bufnr = buffer })
    end)
  end
end

local function on_attach(_, buffer)
  if vim.lsp.inlay_hint then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
  if lenses_are_automatic then
    vim.lsp.codelens.enable(true, { bufnr = buffer })
  else
    refresh_lenses(buffer)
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
        vim.tbl_map(refresh_lenses, vim.lsp.get_buffers_by_client_id(context.client_id))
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
