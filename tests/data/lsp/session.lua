-- Drives `ebnet lsp` through Neovim's own client. tests/lsp.rs starts this with EBNET and FOLDER set.

local function expect(what, found, expected)
  assert(vim.deep_equal(found, expected), what .. ": " .. vim.inspect(found))
end

local published = {}
local client_id = vim.lsp.start_client({
  cmd = { vim.env.EBNET, "lsp" },
  root_dir = vim.env.FOLDER,
  handlers = {
    ["textDocument/publishDiagnostics"] = function(_, result)
      published[result.uri] = result.diagnostics
    end,
  },
  flags = { debounce_text_changes = 0 },
})

--- Runs `change`, and waits for the diagnostics of the current buffer that follow it.
local function diagnostics_after(change)
  local uri = vim.uri_from_bufnr(0)
  published[uri] = nil
  change()
  assert(vim.wait(60000, function() return published[uri] ~= nil end), "no diagnostics")
  return published[uri]
end

local function open(name, lines)
  vim.fn.writefile(lines, vim.env.FOLDER .. name)
  vim.cmd("edit! " .. vim.fn.fnameescape(vim.env.FOLDER .. name))
  return diagnostics_after(function() vim.lsp.buf_attach_client(0, client_id) end)
end

local function set_lines(from, to, lines)
  return diagnostics_after(function() vim.api.nvim_buf_set_lines(0, from, to, true, lines) end)
end

local function ask(method, params)
  params.textDocument = { uri = vim.uri_from_bufnr(0) }
  local answer = vim.lsp.get_client_by_id(client_id).request_sync("textDocument/" .. method, params, 60000, 0)
  return answer.result, answer.err
end

local function at(line, character)
  return { line = line, character = character }
end

local function starts(places)
  return vim.tbl_map(function(place) return (place.location or place).range.start end, places)
end

local function apply(edit)
  return diagnostics_after(function() vim.lsp.util.apply_workspace_edit(edit, "utf-16") end)
end

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

local function native_grammar()
  -- The first terminal is two units of UTF-16 wide.
  local problems = open("g.ebnf", { "S -> '😀' (A | B)", "A -> 'x' 'a'", "B -> 'x' 'b'" })
  expect("conflicts", vim.tbl_map(function(it) return it.code end, problems), { "conflict" })
  local moves = problems[1].relatedInformation
  expect("competing moves", starts(moves), { at(0, 11), at(0, 15) })
  expect("their names", { moves[1].message, moves[2].message }, { "call A", "call B" })

  local hover = ask("hover", { position = at(0, 11) })
  expect("hover", hover.contents.value, "A is not nullable\nFirst(A) = {x}\nFollow(A) = {⊣}")
  expect("definition", starts(ask("definition", { position = at(0, 15) })), { at(2, 0) })
  local references = ask("references", { position = at(1, 0), context = { includeDeclaration = false } })
  expect("references", starts(references), { at(0, 11) })
  expect("outline", vim.tbl_map(function(it) return it.name end, ask("documentSymbol", {})), { "S", "A", "B" })
  local colours = vim.list_slice(ask("semanticTokens/full", {}).data, 1, 15)
  expect("colours", colours, { 0, 0, 1, 0, 1, 0, 2, 2, 3, 0, 0, 3, 4, 1, 0 })

  expect("a syntax error", set_lines(1, 1, { "C -> ('c'" })[1].severity, 1)
  expect("definition in spite of it", starts(ask("definition", { position = at(0, 15) })), { at(3, 0) })
  expect("hover in spite of it", ask("hover", { position = at(3, 0) }).contents.value:sub(1, 4), "B is")
  set_lines(1, 2, {})

  local _, refusal = ask("rename", { position = at(1, 0), newName = "B" })
  expect("a name that is taken", refusal.message, "the name B is taken")
  apply(ask("rename", { position = at(1, 0), newName = "first" }))
  expect("renamed", lines(), { "S -> '😀' (first | B)", "first -> 'x' 'a'", "B -> 'x' 'b'" })

  local actions = ask("codeAction", { range = problems[1].range, context = { diagnostics = {} } })
  expect("problems after the fix", apply(actions[1].edit), {})
end

local function published_notations()
  open("list.bnf", { "<list> ::= <item> | <item> ',' <list>", "<item> ::= 'x'" })
  apply(ask("rename", { position = at(1, 2), newName = "entry" }))
  expect("renamed in BNF", lines(), { "<list> ::= <entry> | <entry> ',' <list>", "<entry> ::= 'x'" })

  local problems = open("sums.y", { "%token N", "%%", "e : e '+' N { $$ = $1 + $3; } | N ;" })
  expect("left recursion in Yacc", { problems[1].code, problems[1].range.start }, { "left-recursion", at(2, 4) })

  vim.fn.writefile({ "lexer grammar L;", "A : 'a' ;" }, vim.env.FOLDER .. "L.g4")
  expect("a lexer beside it", open("P.g4", { "parser grammar P;", "options { tokenVocab = L; }", "s : A ;" }), {})
end

local is_well, failure = pcall(function()
  native_grammar()
  published_notations()
end)
io.stdout:write(is_well and "every answer was right\n" or tostring(failure) .. "\n")
vim.cmd("qall!")
