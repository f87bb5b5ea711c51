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
