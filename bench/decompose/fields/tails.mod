# Give each flight an aircraft. An aircraft starts where it stands, and has only so many hours before its next check.
set Aircraft := 1..14;
set Flights := 1..110;
param from{Flights} := floor(Uniform(0, 4));
param to{f in Flights} := (from[f] + floor(Uniform(1, 4))) mod 4;
param leaves{Flights} := round(Uniform(0, 2000));
param lasts{Flights} := round(Uniform(50, 170));
param stands{a in Aircraft} := a mod 4;
param left{Aircraft} := round(Uniform(500, 1100));
param burn{Aircraft} := round(Uniform(8, 13));
set Turns :=
    {f in Flights, g in Flights: to[f] = from[g] and leaves[g] - leaves[f] - lasts[f] in 30..500};

var first{a in Aircraft, f in Flights: from[f] = stands[a]} binary;
var turn{Aircraft, Turns} binary;
var flies{Aircraft, Flights} binary;
var cancelled{Flights} binary;

minimize cost:
    sum{a in Aircraft, f in Flights} burn[a] * lasts[f] * flies[a,f]
  + sum{a in Aircraft, (f,g) in Turns: leaves[g] - leaves[f] - lasts[f] < 60} 150 * turn[a,f,g]
  + sum{f in Flights} 4000 * cancelled[f];

@dualize s.t. covered{f in Flights}: sum{a in Aircraft} flies[a,f] + cancelled[f] = 1;
s.t. one_start{a in Aircraft}: sum{f in Flights: from[f] = stands[a]} first[a,f] <= 1;
s.t. arrives{a in Aircraft, g in Flights}:
    flies[a,g] = (if from[g] = stands[a] then first[a,g]) + sum{(f,g) in Turns} turn[a,f,g];
s.t. goes_on{a in Aircraft, f in Flights}: sum{(f,g) in Turns} turn[a,f,g] <= flies[a,f];
s.t. hours{a in Aircraft}: sum{f in Flights} lasts[f] * flies[a,f] <= left[a];

end;
