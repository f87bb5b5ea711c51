// Each shape of field, and names that a language or the runtime already uses.

%lookahead *
%skip /\s+/ /#[^\n]*/
%left '+'

file   : item* ;
item   : use | 'set' type=id '=' from=option ';' %as Node ;
use    : 'pub'? 'use' path ('as' alias=id)? ';' ;
path   : id ('.' id)* ;
option : left=option '+' right=option %as Sum | '(' option ')' | '[' (items=(id | digits) ','?)* ']' %as List | digits ;
digits : num | 'zero' ;
