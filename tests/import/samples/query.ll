%notation ebnf

%start query

columns : NAME (',' NAME)* ;

query : SELECT columns FROM NAME (WHERE NAME '=' TEXT)? EOF ;

%token SELECT /(?i)select/
%token FROM   /(?i)from/
%token WHERE  /(?i)where/
%token COMMA  ','
%token EQUALS '='
%token NAME   /[A-Za-z][0-9A-Z_a-z]*/
%token TEXT   /'[^']*'/
%token TEXT   /r"[^"]*"/

%skip /--[^\n\r]*\n?/
%skip /[\t\n\r ]+/
