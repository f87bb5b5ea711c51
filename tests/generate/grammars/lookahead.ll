// Choices that need three tokens, and one that also needs to know where it stands.

%lookahead 3

file      : statement+ 'stop' ;
statement : id '=' value ';' | id ':' | id '(' ')' ';' | id '(' value ')' | 'p' context | 'use' names ;
value     : num | '[' num (',' num)* ','? ']' ;
context   : 'a' maybe 'a' 'a' 'b' | 'b' maybe 'a' 'b' 'b' ;
maybe     : 'a' | ε ;
names     : id names' '.' '*' ;
names'    : '.' id names' | ε ;
