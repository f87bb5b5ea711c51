// The dangling else: an ambiguity that no rewrite removes. `%prefer tail else` settles it.

stmt -> if c stmt tail | x
tail -> else stmt | ε

%accept "if c if c x else x"
%reject "if c x else"
