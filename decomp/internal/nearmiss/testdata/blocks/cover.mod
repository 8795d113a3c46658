# Orders that must be covered from shared lots, or else from a bounded purchase.
param orders := floor(Uniform(2, 4));
param lots := floor(Uniform(5, 9));
param size{1..lots} := round(Uniform(2, 12));
var take{1..orders, 1..lots} binary;
var buy{1..orders} >= 0, <= round(Uniform(1, 6));
minimize cost: sum{o in 1..orders} (round(Uniform(2, 6)) * buy[o] + sum{l in 1..lots} round(Uniform(3, 20)) * take[o,l]);
@dualize s.t. once{l in 1..lots}: sum{o in 1..orders} take[o,l] <= 1;
s.t. covered{o in 1..orders}: sum{l in 1..lots} size[l] * take[o,l] + buy[o] >= round(Uniform(6, 15));
end;
