# Each power plant stops twice a year for maintenance. The others must cover the load, and the crews are few.
set Plants := 1..40;
set Weeks := 1..52;
set Visits := 1..2;
param power{Plants} := round(Uniform(50, 400));
param span{Plants, Visits} := round(Uniform(2, 6));
param crew{Plants} := round(Uniform(4, 15));
param load{w in Weeks} := round(sum{p in Plants} power[p] * (0.74 + 0.1 * cos(w / 8.3)));
param price{p in Plants, w in Weeks} := round(power[p] * (3 + cos(w / 8.3) + Uniform(0, 1)) / 10);

var begin{p in Plants, v in Visits, w in Weeks: w + span[p,v] <= 53} binary;
var down{p in Plants, w in Weeks}
    = sum{v in Visits, u in Weeks: u <= w and w < u + span[p,v] and u + span[p,v] <= 53}
        begin[p,v,u];
var bought{Weeks} >= 0;
var hired{Weeks} >= 0;

minimize cost:
    sum{p in Plants, w in Weeks} price[p,w] * down[p,w]
  + sum{w in Weeks} (2 * bought[w] + 30 * hired[w]);

@dualize s.t. reserve{w in Weeks}:
    sum{p in Plants} power[p] * (1 - down[p,w]) + bought[w] >= load[w];
@dualize s.t. crews{w in Weeks}: sum{p in Plants} crew[p] * down[p,w] <= 62 + hired[w];
s.t. once{p in Plants, v in Visits}: sum{w in Weeks: w + span[p,v] <= 53} begin[p,v,w] = 1;
s.t. apart{p in Plants}:
    18
 <= sum{w in Weeks: w + span[p,2] <= 53} w * begin[p,2,w]
  - sum{w in Weeks: w + span[p,1] <= 53} w * begin[p,1,w]
 <= 32;

end;
