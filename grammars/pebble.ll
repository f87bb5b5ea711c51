// Pebble, a small scripting language with closures, lists and records.
//
// No fixed lookahead can parse it: `a.b[c] = d` and `a.b[c] + d` part only at the operator,
// and `(a, b) => a` starts like `(a)`. The operators are written as one rule, with their levels.
// The labels and `%as` names make the typed nodes on which `interpreters/` run a program.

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

program    : statements=statement* ;
block      : '{' statements=statement* '}' ;
statement  : 'let' name=NAME '=' value=expr ';' %as Let
           | 'fn' name=NAME parameters body=block %as Function
           | 'while' condition=expr body=block %as While
           | 'for' name=NAME 'in' items=expr body=block %as For
           | 'if' condition=expr then=block ('else' otherwise=statement)? %as If
           | 'return' value=expr? ';' %as Return
           | place '=' value=expr ';' %as Assign
           | expr ';' %as Evaluate
           | block
           ;
parameters : '(' (names=NAME (',' names=NAME)*)? ')' ;
place      : NAME %as Variable
           | base=expr '[' index=expr ']' %as Element
           | base=expr '.' NAME %as Slot
           ;
expr       : parameters '=>' body=expr %prec '=>' %as Lambda
           | condition=expr '?' then=expr ':' otherwise=expr %as Choose
           | left=expr op=('or' | 'and') right=expr %as Logical
           | left=expr op=('==' | '!=' | '<' | '<=' | '>' | '>=') right=expr %as Binary
           | left=expr op=('+' | '-' | '*' | '/' | '%' | '^') right=expr %as Binary
           | 'not' operand=expr %as Not
           | '-' operand=expr %prec NEGATION %as Negate
           | callee=expr '(' (arguments=expr (',' arguments=expr)* ','?)? ')' %as Call
           | base=expr '[' index=expr ']' %as Index
           | base=expr '.' NAME %as Member
           | '(' inner=expr ')' %as Group
           | '[' (items=expr (',' items=expr)* ','?)? ']' %as List
           | '{' (fields=field (',' fields=field)* ','?)? '}' %as Record
           | NAME %as Name
           | NUMBER %as Number
           | STRING %as Text
           ;
field      : NAME ':' value=expr ;

%accept "a.b[c] = d; a.b[c] + d;"
%accept "let add = (a, b) => a + b; print((add)(1, 2,));"
%reject "a + b = c;"
%reject "let f = (a, 1) => a;"
