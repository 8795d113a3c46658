# Workers whose minutes, in too many sums for a diagram to remember, have a range or a target with overtime.
param soft := round(Uniform01());
set N := 1..2; set D := 1..9; set S := 1..2;
param minutes{D, S} := round(Uniform(300, 600));
var work{N, D, S} binary;
var over{N: soft = 1} >= 0;
var under{N: soft = 1} >= 0;
var short{D, S} integer >= 0;
minimize cost: sum{d in D, s in S} (20 * short[d,s] + sum{n in N} round(Uniform(0, 9)) * work[n,d,s])
    + sum{n in N: soft = 1} (4 * over[n] + 3 * under[n]);
@dualize s.t. staffed{d in D, s in S}: short[d,s] + sum{n in N} work[n,d,s] >= round(Uniform(0.1, 1.3));
s.t. one{n in N, d in D}: sum{s in S} work[n,d,s] <= 1;
s.t. rest{n in N, d in D: d > 1}: work[n,d-1,2] + work[n,d,1] <= 1;
s.t. break{n in N, d in D: d > 4}: sum{e in d-4..d, s in S} work[n,e,s] <= 4;
s.t. contract{n in N}: round(Uniform(1700, 2100)) <= sum{d in D, s in S} minutes[d,s] * work[n,d,s] <= round(Uniform(2150, 2500));
s.t. days{n in N: soft = 1}: sum{d in D, s in S} work[n,d,s] - over[n] + under[n] = round(Uniform(3, 6));
end;
