// Every part of the runtime in one parser: prediction, operators, tail calls, modes, nested tokens and labels.

%lookahead *
%fragment COMMENT /\/\*((?&COMMENT)|.)*?\*\//s
%skip /\s+/ /(?&COMMENT)/
%token NAME /[a-zé]+/
%token RAW  /<((?&RAW)|[^<>])*>/
%token OPEN '"' -> push string
%left '+'
%right '-'

statement : (names=NAME ',')* target=expr '=' value=expr %as Assign
          | 'when' expr ':' branch
          | expr %as Evaluate
          ;
branch    : 'else' body=statement | 'skip' ;
expr      : left=expr op='+' right=expr %as Sum | '-' operand=expr %as Negate | path | RAW | string | '(' expr ')' ;
path      : base=path '.' NAME %as Member | NAME %as Name ;
string    : OPEN parts=TEXT? CLOSE ;

%mode string
%token TEXT  /[^"]+/
%token CLOSE '"' -> pop
