// Each way to write a run of operators, with and without a precedence.

%left '+' '-'
%left '*'
%right '^' '::'

program   : statement rest ;
rest      : ';' program | ε ;
statement : 'let' id '=' sum ('|' sum)* '!' | 'flat' flat | 'cons' cons | 'list' '[' items ']' | 'tail' chain ;
sum       : '-'? power (('+' | '-') power)* ;
power     : postfix ('^' power)? ;
postfix   : atom ('.' id | '(' (sum (',' sum)*)? ')' | '?')* ;
atom      : num | id | '(' sum ')' | '{' sum+ '}' ;
flat      : atom (operator atom)* ;
operator  : '+' | '*' | '^' ;
cons      : atom cons' ;
cons'     : '::' cons | '+' cons | ε ;
items     : atom ',' items | ε ;
chain     : id chain' ;
chain'    : '@' chain'' | ε ;
chain''   : id chain' | num chain' ;

%prefer sum '-'
%prefer postfix '('
