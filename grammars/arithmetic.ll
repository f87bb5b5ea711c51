// Sums and products. A lecture first writes them with left recursion, which `llgram fix` removes.

E -> E + T | E - T | T
T -> T * F | T / F | F
F -> ( E ) | num

%accept "1 - 2 - 3" "(1 + 2) * 3"
%reject "1 +" "(1 + 2"
