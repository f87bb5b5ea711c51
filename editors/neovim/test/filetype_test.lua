-- What works without the server: the filetype, colours and comments.

local tests = {}

local FILES = {
  { "llgram", {} },
  { "llgram", { "expr : term ';' ;" } },
  { "llgram", { "%start S", "%token A /a/", "S -> A" } },
  { "llgram", { "target -> define ( x ) ;", "define -> @ f ( )" } },
  { "llgram", { "define = '@' name '(' ;" } },
  { "llgram", { "proc ::= 'proc' id", "%%" } },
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

function tests.comments_toggle(editor)
  editor:start()
  editor:open("grammar.ll", { "S -> a" })
  editor:type("gcc")
  editor:expect_lines({ "// S -> a" })
end

--- A line, and the syntax group at the first place of some of its parts.
local COLOURS = {
  { "E' -> + T E' | x' ε", { E = "Rule", ["->"] = "RuleArrow", ["|"] = "Operator", x = "Name", ["ε"] = "Empty" } },
  { "S→a", { S = "Rule", ["→"] = "RuleArrow", a = "Name" } },
  { "<if stmt> ::= '//' x // why", { stmt = "Rule", ["//"] = "String", x = "Name", why = "Comment" } },
  { "%token Q /'[^/]+/ // why", { token = "Directive", ["+"] = "Pattern", why = "Comment" } },
  { '%accept "a | b"', { accept = "Directive", ["|"] = "String" } },
  { "a = b (* why *) c ;", { why = "Comment", c = "Name" } },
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
  editor:command("Llgram table")
  editor:expect_match("messages", "not a grammar")
end

return tests
