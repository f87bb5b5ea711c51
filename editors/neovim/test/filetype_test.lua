-- What works without the server: the filetype, colours and comments.

local tests = {}

local FILES = {
  { "llgram", {} },
  { "llgram", { "expr : term ';' ;" } },
  { "llgram", { "%start S", "%token A /a/", "S -> A" } },
  { "llgram", { "target -> define ( x ) ;", "define -> @ f ( )" } },
  { "llgram", { "define = '@' name '(' ;" } },
  { "llgram", { "proc ::= 'proc' id", "%%" } },
  { "llgram", { "%{", "#include <stdio.h>", "%}", "%token NUM", "%%", "sum : NUM ;" } },
  { "llgram", { "%%", "", "sum", "  : NUM ;" } },
  { "llgram", { "/*", "%option is not flex here", "*/", "S -> a" } },
  { "llgram", { "expr : term ;", "%%" } },
  { "llgram", { "<a list>::=x", "%%" } },
  { "llgram", { "Größe⟶x", "%%" } },
  { "llgram", { "define -> x @ f ( )" } },
  { "llgram", { "@list = item" } },
  { "llgram", { "%%", "/* Sums. */", "sum : NUM ;" } },
  { "llvm", { "  declare i32 @puts(ptr)" } },
  { "llvm", { "!llvm.ident = !{!0}" } },
  { "llvm", { "; ModuleID = 'm.c'", 'source_filename = "m.c"' } },
  { "llvm", { "; a -> b", "", "define i32 @main() {", "  ret i32 0", "}" } },
  { "llvm", { 'target triple = "x86_64-unknown-linux-gnu"' } },
  { "llvm", { "%pair = type { i32, i32 }" } },
  { "llvm", { '@text = private constant [3 x i8] c"->\\00"' } },
  { "lex", { "/* A scanner. */", "%{", "#include <string>", "%}" } },
  { "lex", { "%option noyywrap", "%%" } },
  { "lex", { "DIGIT [0-9]", "%%", "{DIGIT}+ yylval->number = 1;" } },
  { "lifelines", { "/* A report. */", "proc main ()", "{", "}" } },
}

function tests.the_content_decides_the_filetype(editor)
  editor:start()
  for number, file in ipairs(FILES) do
    editor:open(number .. ".ll", file[2])
    local filetype = editor:run("return vim.bo.filetype")
    assert(filetype == file[1], ("%s is not %s: %s"):format(filetype, file[1], vim.inspect(file[2])))
  end
end

function tests.the_server_agrees_on_which_files_are_llvm_ir_or_flex(editor)
  for _, file in ipairs(FILES) do
    editor:write("file.ll", file[2])
    local result = vim.system({ vim.env.LLGRAM, "check", editor.home .. "/file.ll" }):wait()
    local said = result.stdout .. result.stderr
    local found = said:find("LLVM IR") and "llvm" or said:find("flex") and "lex" or "llgram"
    assert(found == file[1] or file[1] == "lifelines", vim.inspect(file) .. said)
  end
end

function tests.ebnf_and_bnf_files_are_grammars_unless_another_filetype_claims_them(editor)
  editor:open_grammar({ "S -> a" })
  editor:open("sum.bnf", { "# Sums", "<sum> ::= <sum> + x | x" })
  editor:expect_diagnostics({ "left-recursion" })
  editor:open("sum.ebnf", { "sum = 'x' ;" })
  editor:expect("vim.bo.filetype", "llgram")

  editor:run("vim.filetype.add({ extension = { ebnf = 'ebnf' } })")
  editor:command("autocmd BufRead *.bnf setfiletype bnf")
  for _, extension in ipairs({ "ebnf", "bnf" }) do
    editor:open("claimed." .. extension, { "sum = 'x' ;" })
    editor:expect("vim.bo.filetype", extension)
  end
end

function tests.comments_toggle(editor)
  editor:start()
  editor:open("grammar.ll", { "S -> a" })
  editor:type("gcc")
  editor:expect_lines({ "// S -> a" })
end

--- A line, and the syntax group at the first occurrence of some of its parts.
local COLOURS = {
  { "E' -> + T E' | x' ε", { E = "Rule", ["->"] = "RuleArrow", ["|"] = "Operator", x = "Name", ["ε"] = "Empty" } },
  { "S→a", { S = "Rule", ["→"] = "RuleArrow", a = "Name" } },
  { "<if stmt> ::= '//' x // why", { stmt = "Rule", ["//"] = "String", x = "Name", why = "Comment" } },
  { "%token Q /'[^/]+/ // why", { token = "Directive", ["+"] = "Pattern", why = "Comment" } },
  { '%accept "a | b"', { accept = "Directive", ["|"] = "String" } },
  { "a = b (* why *) c ;", { why = "Comment", c = "Name" } },
  { '%token Q "<" -> pop, switch tag', { pop = "ModeAction", switch = "ModeAction", tag = "Name" } },
  { "%fragment C /a|(?&C)/si", { fragment = "Directive", ["|"] = "Pattern", si = "Pattern" } },
  { "%nonassoc <", { nonassoc = "Directive" } },
  { "e : '-' x=e %prec NEG %as Minus", { prec = "Directive", as = "Directive", Minus = "Name" } },
  { "  left=e '+'", { left = "Label", ["'+'"] = "String" } },
  { "# why", { why = "Comment" } },
}

function tests.syntax_colours_know_primes_quotes_and_patterns(editor)
  editor:start()
  for number, case in ipairs(COLOURS) do
    editor:open(number .. ".ll", { case[1] })
    for part, group in pairs(case[2]) do
      local column = case[1]:find(part, 1, true)
      local found = editor:run("return vim.fn.synIDattr(vim.fn.synID(1, ..., true), 'name')", column)
      assert(found == "llgram" .. group, ("`%s` in `%s` is `%s`"):format(part, case[1], found))
    end
  end
end

function tests.subcommands_are_completed_and_checked(editor)
  editor:start()
  editor:expect("vim.fn.getcompletion('Llgram re', 'cmdline')", { "report", "restart" })
  editor:expect("vim.fn.getcompletion('Llgram parse re', 'cmdline')", {})
  editor:command("Llgram tabel")
  editor:expect_match("messages", "no subcommand `tabel`. There are: .*table")
  editor:open("notes.txt", {})
  editor:command("Llgram table")
  editor:expect_match("messages", "not a grammar")
end

return tests
