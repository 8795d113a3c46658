# Campaigns whose audience, in too many sums for a diagram to list, has a goal with a shortfall and perhaps an excess.
param both := round(Uniform01());
param digits := floor(Uniform(0, 2));
set C := 1..2; set B := 1..10;
param reach{C, B} := round(Uniform(20, 300), digits);
var airs{C, B} binary;
var short{C} >= 0, <= if Uniform01() < 0.3 then 300 else Infinity;
var over{C: both = 1} >= 0;
minimize cost: sum{c in C} (short[c] / 4 + (if both = 1 then over[c] / 8) + sum{b in B} round(Uniform(5, 40)) * airs[c,b]);
@dualize s.t. alone{b in B}: sum{c in C} airs[c,b] <= 1;
@dualize s.t. fair: short[1] - short[2] <= 60;
s.t. audience{c in C}: round(Uniform(400, 700)) <= sum{b in B} reach[c,b] * airs[c,b] + short[c] - (if both = 1 then over[c]) <= if both = 1 then 700 else Infinity;
s.t. spaced{c in C, b in B: b > 1}: airs[c,b-1] + airs[c,b] <= 1;
s.t. daily{c in C, half in 0..1}: sum{b in 5*half+1..5*half+5} airs[c,b] <= 2;
end;
