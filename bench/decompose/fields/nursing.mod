# Home care in two indices: carers leave the office, and visit each client within a window.
param n := 45;
set Clients := 1..n;
set Places := 0..n;
param east{i in Places} := if i > 0 then round(Uniform(-25, 25));
param north{i in Places} := if i > 0 then round(Uniform(-25, 25));
param stay{i in Places} := if i > 0 then 15 * round(Uniform(1, 4));
param opens{Clients} := 30 * round(Uniform(2, 14));
param closes{i in Clients} := opens[i] + 30 * round(Uniform(2, 4));
param travel{i in Places, j in Places} :=
    round(sqrt((east[i] - east[j])^2 + (north[i] - north[j])^2));
set Legs := {i in Places, j in Places: i != j};
var go{Legs} binary;
var arrival{i in Clients} >= opens[i], <= closes[i];
minimize cost: sum{(i,j) in Legs} (travel[i,j] + (if i = 0 then 120)) * go[i,j];
s.t. enter{j in Clients}: sum{(i,j) in Legs} go[i,j] = 1;
s.t. leave{i in Clients}: sum{(i,j) in Legs} go[i,j] = 1;
s.t. follows{(i,j) in Legs: i > 0 and j > 0}:
    arrival[i] + stay[i] + travel[i,j] - arrival[j] <= 1000 * (1 - go[i,j]);
