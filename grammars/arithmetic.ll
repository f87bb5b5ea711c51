// Sums and products as a lecture first writes them: left-recursive, so no top-down parser can run them.

E -> E + T | E - T | T
T -> T * F | T / F | F
F -> ( E ) | num

%accept "1 - 2 - 3" "(1 + 2) * 3"
%reject "1 +" "(1 + 2"
