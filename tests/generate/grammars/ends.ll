// Several start symbols, the end of input in a rule, a newline as a token, and loops over nothing.

%start lines marked branch
%prefer tail 'else'
%prefer spin 'x' 'y' '!'

lines  : line* EOF ;
line   : 'say' id ('\n' | EOF)+ | '?' spin ;
spin   : ('x'? | 'y')* '!' ('y'?)+ ;
marked : num (',' num)* $ ;
branch : 'if' branch tail | 'go' ;
tail   : 'else' branch | ε ;

%prefer line '\n' EOF
%prefer spin 'say' '?' EOF
