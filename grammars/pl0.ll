(* PL/0, Wirth's teaching language, in his own EBNF: a whole language that is LL(1). *)

program    = block "." .
block      = [ constants ] [ variables ] { procedure } statement .
constants  = "const" ident "=" number { "," ident "=" number } ";" .
variables  = "var" ident { "," ident } ";" .
procedure  = "procedure" ident ";" block ";" .
statement  = [ assignment | invocation | transfer | sequence | branch | loop ] .
assignment = ident ":=" expression .
invocation = "call" ident .
transfer   = "?" ident | "!" expression .
sequence   = "begin" statement { ";" statement } "end" .
branch     = "if" condition "then" statement .
loop       = "while" condition "do" statement .
condition  = "odd" expression | expression relation expression .
relation   = "=" | "#" | "<" | "<=" | ">" | ">=" .
expression = [ "+" | "-" ] term { ( "+" | "-" ) term } .
term       = factor { ( "*" | "/" ) factor } .
factor     = ident | number | "(" expression ")" .

%token ident /[a-zA-Z][a-zA-Z0-9]*/
%token number /[0-9]+/
%skip /\s+/
%skip /\(\*(?s:.*?)\*\)/

%accept "var x; begin ? x; while x > 0 do begin ! x; x := x - 1 end end."
%accept "var ending; ending := 1. (* a name may start with a keyword *)"
%reject "var x; x = 1."
