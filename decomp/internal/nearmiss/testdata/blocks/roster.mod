# Nurses on early and late shifts, with rules on rest and on hours.
param days := floor(Uniform(9, 11));
set N := 1..2; set D := 1..days; set S := 1..2;
param hours{S} := round(Uniform(6, 10));
param run := floor(Uniform(2, 4));
var work{N, D, S} binary;
var short{D, S} >= 0;
minimize cost: sum{d in D, s in S} (20 * short[d,s] + sum{n in N} round(Uniform(0, 9)) * work[n,d,s]);
@dualize s.t. staffed{d in D, s in S}: short[d,s] + sum{n in N} work[n,d,s] >= round(Uniform(0.1, 1.3));
s.t. one{n in N, d in D}: sum{s in S} work[n,d,s] <= 1;
s.t. rest{n in N, d in D: d > 1}: work[n,d-1,2] + work[n,d,1] <= 1;
s.t. break{n in N, d in D: d > run}: sum{e in d-run..d, s in S} work[n,e,s] <= run;
s.t. contract{n in N}: 12 <= sum{d in D, s in S} hours[s] * work[n,d,s] <= round(Uniform(40, 60));
end;
