# A bottling line: a product runs at its full rate or not at all, and each new run costs a changeover.
set Products := 1..10;
set Shifts := 1..80;
param due{Products, t in Shifts} := if t > 8 and Uniform01() < 0.16 then 1;
param holding{Products} := round(Uniform(2, 10));
param changeover{Products} := round(Uniform(60, 200));
var run{Products, Shifts} binary;
var start{Products, Shifts} binary;
var stock{Products, 0..80} >= 0;
var late{Products, Shifts} >= 0;
minimize cost:
    sum{p in Products, t in Shifts}
        (holding[p] * stock[p,t] + 12 * holding[p] * late[p,t] + changeover[p] * start[p,t]);
@dualize s.t. lines{t in Shifts}: sum{p in Products} run[p,t] <= 2;
s.t. empty{p in Products}: stock[p,0] = 0;
s.t. balance{p in Products, t in Shifts}:
    stock[p,t-1] - (if t > 1 then late[p,t-1]) + run[p,t] = due[p,t] + stock[p,t] - late[p,t];
s.t. begins{p in Products, t in Shifts}: start[p,t] >= run[p,t] - (if t > 1 then run[p,t-1]);
