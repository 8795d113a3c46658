# Vans with a capacity, and with time windows that are hard, soft, or missing. A customer may be left out, at a price.
param customers default floor(Uniform(3, 6));
param vans default 2;
param together default 0;   # So many customers are at one place, and no time passes between them.
param style := floor(Uniform(0, 5));   # Hard windows, soft ones, a shift, loads by big M, or overtime.
param epoch := if Uniform01() < 0.2 then 1800000000;
param blur := if Uniform01() < 0.3 then 3e-7;
param oneM := round(Uniform01());
param home := customers + 1;
set K := 1..vans; set C := 1..customers; set P := 0..home;
param east{i in P} := if i in C then round(Uniform(-8, 8));
param north{i in P} := if i in C then round(Uniform(-8, 8));
param at{i in P} := if i in 1..together then 1 else i;
param takes{i in P, j in P} := (if i in C and at[i] != at[j] then 1) + round(sqrt((east[at[i]] - east[at[j]])^2 + (north[at[i]] - north[at[j]])^2));
param demand{i in P} := if i in C then round(Uniform(1, 5));
param capacity := round(Uniform(7, 14));
param early{i in P} := if i in C then round(Uniform(0, if i <= together then 8 else 40));
param late{i in P} := if i in C then max(early[i], takes[0,i]) + round(Uniform(1, 12)) - blur else 90;
param grace := if style = 1 then 10;
param day := round(Uniform(25, 45));
set A := {i in 0..customers, j in 1..home: i != j and (style = 3 or early[i] + takes[i,j] <= late[j] + grace + 1)};

@block(k) var drive{k in K, A} binary;
@block(k) var start{k in K, i in P: style != 3} >= epoch + early[i], <= epoch + late[i] + grace;
@block(k) var tardy{k in K, C: style = 1} >= 0;
@block(k) var carried{k in K, i in C: style = 3} >= demand[i], <= capacity - blur;
@block(k) var over{k in K: style = 4} >= 0;
var dropped{C} >= 0;
minimize cost: 40 * sum{i in C} dropped[i] + sum{k in K} (sum{(i,j) in A} takes[i,j] * drive[k,i,j]
    + (if style = 1 then 2 * sum{i in C} tardy[k,i]) + (if style = 4 then 3 * over[k]));
@dualize s.t. serve{i in C}: dropped[i] + sum{k in K, (i,j) in A} drive[k,i,j] = 1;
s.t. leave{k in K}: sum{(0,j) in A} drive[k,0,j] = 1;
s.t. pass{k in K, v in C}: sum{(i,v) in A} drive[k,i,v] = sum{(v,j) in A} drive[k,v,j];
s.t. load{k in K: style != 3}: sum{(i,j) in A} demand[i] * drive[k,i,j] <= capacity;
s.t. clock{k in K, (i,j) in A: style != 3}:
    start[k,j] >= start[k,i] + takes[i,j] - (if oneM = 1 then 1000 else max(0, ceil(late[i]) + grace + takes[i,j] - early[j])) * (1 - drive[k,i,j]);
s.t. due{k in K, i in C: style = 1}: tardy[k,i] >= start[k,i] - epoch - late[i];
s.t. shift{k in K: style = 2}: start[k,home] - start[k,0] <= day - blur;
s.t. collect{k in K, (i,j) in A: style = 3 and i in C and j in C}: carried[k,j] >= carried[k,i] + demand[j] - capacity * (1 - drive[k,i,j]);
s.t. hours{k in K: style = 4}: sum{(i,j) in A} takes[i,j] * drive[k,i,j] <= day - 10 + over[k];
end;
