# Hosts with a capacity at each moment, for jobs that last a while. Some jobs must be apart.
param blur := if Uniform01() < 0.3 then 1e-7;
set H := 1..3; set J := 1..12; set T := 1..7;
param born{j in J} := if j <= 7 then floor(Uniform(0, 2)) else floor(Uniform(2, 7));
param dies{j in J} := if j <= 4 then 1 else max(born[j], 1) + floor(Uniform(1, 4));
param need{J} := round(Uniform(2, 9));
var place{H, J} binary;
var on{H} binary;
var refused{J} >= 0;
minimize cost: sum{h in H} (10 + 3 * ceil(h / 2)) * on[h] + sum{j in J} round(Uniform(3, 12)) * refused[j];
@dualize s.t. hosted{j in J}: refused[j] + sum{h in H} place[h,j] = 1;
s.t. fits{h in H, t in T}: sum{j in J: born[j] <= t and t <= dies[j]} need[j] * place[h,j] <= (8 + 2 * ceil(h / 2) - blur) * on[h];
s.t. apart{h in H, first in 1..2}: sum{j in J: j mod 5 = first} place[h,j] <= 1;
end;
