# Ships wait for a berth, and share the quay's cranes. More cranes unload a ship sooner.
set Ships := 1..36;
set Berths := 1..4;
set Hours := 1..96;
param arrives{Ships} := round(Uniform(1, 66));
param boxes{Ships} := round(Uniform(10, 32));
param urgency{Ships} := round(Uniform(1, 6));
param far{Ships, Berths} := round(Uniform(0, 2));
param stay{s in Ships, b in Berths, c in 2..4} := ceil(boxes[s] / c^0.85) + far[s,b];
set Options :=
    {s in Ships, b in Berths, c in 2..4, h in Hours:
     h in arrives[s]..arrives[s]+20 and h + stay[s,b,c] <= 97};

var moors{Options} binary;
var diverted{Ships} binary;

minimize cost:
    sum{(s,b,c,h) in Options} urgency[s] * (h + stay[s,b,c] - arrives[s]) * moors[s,b,c,h]
  + sum{s in Ships} 60 * urgency[s] * diverted[s];

@dualize s.t. served{s in Ships}: diverted[s] + sum{(s,b,c,h) in Options} moors[s,b,c,h] = 1;
@dualize s.t. cranes{t in Hours}:
    sum{(s,b,c,h) in Options: h <= t and t < h + stay[s,b,c]} c * moors[s,b,c,h] <= 11;
s.t. one_ship{b in Berths, t in Hours}:
    sum{(s,b,c,h) in Options: h <= t and t < h + stay[s,b,c]} moors[s,b,c,h] <= 1;

end;
