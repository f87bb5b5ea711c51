// The same sums and products after repair: each left recursion has become a tail rule.

E  -> T E'
E' -> + T E' | - T E' | ε
T  -> F T'
T' -> * F T' | / F T' | ε
F  -> ( E ) | num

%accept "1 - 2 - 3" "(1 + 2) * 3"
%reject "1 +" "(1 + 2"
