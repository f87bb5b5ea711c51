// Choices that no fixed lookahead decides, and each kind of left recursion.

%lookahead *
%left '+'
%right '!'
%left '*'
%prefer pair 'x'

file   : (item ';')* item? EOF ;
item   : 'nest' (left | right) | 'sum' sum | 'list' list '.' | 'op' op | 'if' item ('else' item)? | 'pair' pair | 'spin' spin ;
left   : '(' left ')' | 'm' ;
right  : '(' right ']' | 'm' 'n' ;
sum    : sum '-' term | sum '.' id | term ;
term   : num ('/' num)* | '(' sum ')' ;
list   : list ',' id | list num | ε ;
op     : op sign op | op ('!' | '?' op?) | ('-' op | '~' op) | op op | '[' op ('|' op)* ']' | num ;
sign   : '+' | '*' ;
pair   : maybe maybe ('x' 'y')+ 'x' ('z' | EOF) ;
maybe  : ε | 'x' ;
spin   : (maybe | 'y'?)* (maybe 'z'?)+ 'x' ;
