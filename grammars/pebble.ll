// Pebble, a small scripting language with closures, lists and records.
//
// No fixed lookahead can parse it: `a.b[c] = d` and `a.b[c] + d` part only at the operator,
// and `(a, b) => a` starts like `(a)`. The operators are written as one rule, with their levels.

%lookahead *

%token NAME   /[a-zA-Z_][a-zA-Z0-9_]*/
%token NUMBER /[0-9]+/
%token STRING /"[^"\n]*"/
%skip /\s+/
%skip /#[^\n]*/

%right '=>'
%right '?'
%left 'or'
%left 'and'
%right 'not'
%left '==' '!=' '<' '<=' '>' '>='
%left '+' '-'
%left '*' '/' '%'
%right NEGATION
%right '^'
%left '(' '[' '.'

program     : statement* ;
block       : '{' statement* '}' ;
statement   : 'let' NAME '=' expr ';'
            | 'fn' NAME parameters block
            | 'while' expr block
            | 'for' NAME 'in' expr block
            | 'return' expr? ';'
            | conditional
            | place '=' expr ';'
            | expr ';'
            ;
conditional : 'if' expr block ('else' (conditional | block))? ;
parameters  : '(' (NAME (',' NAME)*)? ')' ;
place       : NAME | expr '[' expr ']' | expr '.' NAME ;
expr        : parameters '=>' expr %prec '=>'
            | expr '?' expr ':' expr
            | expr ('or' | 'and') expr
            | expr ('==' | '!=' | '<' | '<=' | '>' | '>=') expr
            | expr ('+' | '-' | '*' | '/' | '%' | '^') expr
            | 'not' expr
            | '-' expr %prec NEGATION
            | expr '(' arguments? ')'
            | expr '[' expr ']'
            | expr '.' NAME
            | '(' expr ')'
            | '[' arguments? ']'
            | '{' (field (',' field)* ','?)? '}'
            | NAME
            | NUMBER
            | STRING
            ;
arguments   : expr (',' expr)* ','? ;
field       : NAME ':' expr ;

%accept "a.b[c] = d; a.b[c] + d;"
%accept "let add = (a, b) => a + b; print((add)(1, 2,));"
%reject "a + b = c;"
%reject "let f = (a, 1) => a;"
