// The dangling else: an ambiguity that no rewrite removes. `%prefer tail else` settles it.

stmt -> if c stmt tail | x
tail -> else stmt | ε
