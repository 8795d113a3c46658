# Products that flow to their customers from sources that must be opened, over arcs that may have to be opened too.
param nodes := floor(Uniform(5, 8));
param arcsCharged := round(Uniform01());
param bigM := if Uniform01() < 0.2 then 4 else 30;
set K := 1..2; set V := 1..nodes;
set A := {i in V, j in V: i != j and (abs(i - j) = 1 or Uniform01() < 0.15)};
var open{K, V} binary;
var feed{K, V} >= 0;
var built{K, A: arcsCharged = 1} binary;
var flow{K, A} >= 0;
minimize cost: sum{k in K} (sum{v in V} round(Uniform(10, 40)) * open[k,v]
    + sum{(i,j) in A} (round(Uniform(0, 4)) * flow[k,i,j] + (if arcsCharged = 1 then round(Uniform(1, 9)) * built[k,i,j])));
@dualize s.t. room{v in V}: sum{k in K} round(Uniform(2, 4)) * open[k,v] <= 5;
@dualize s.t. width{(i,j) in A: Uniform01() < 0.5}: sum{k in K} flow[k,i,j] <= round(Uniform(3, 9));
s.t. balance{k in K, v in V}: feed[k,v] + sum{(i,v) in A} flow[k,i,v] - sum{(v,j) in A} flow[k,v,j] = round(Uniform(0, 2.4));
s.t. source{k in K, v in V}: feed[k,v] <= 30 * open[k,v];
s.t. carried{k in K, (i,j) in A: arcsCharged = 1}: flow[k,i,j] <= bigM * built[k,i,j];
end;
