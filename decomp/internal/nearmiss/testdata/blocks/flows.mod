# Depots whose buses run trips on a network of stops and times, or staff who work shifts of consecutive hours.
param style := floor(Uniform(0, 3));
set K := 1..2; set T := 1..8; set S := 1..2;
set Trips := {t in T, s in S: t < 8 and style < 2 and Uniform01() < 0.7};
set Shifts := {t in T, l in 2..4: t + l <= 9 and style = 2};
var run{K, Trips} integer >= 0, <= 1 + style;
var wait{K, t in T, S: t < 8 and style < 2} >= 0;
var leave{K, T, S: style < 2} integer >= 0;
var home{K, T, S: style < 2} integer >= 0;
var staff{K, Shifts} integer >= 0, <= 3;
var missed{T, S} >= 0;
minimize cost: sum{t in T, s in S} 30 * missed[t,s] + sum{k in K} (sum{(t,s) in Trips} round(Uniform(-2, 6)) * run[k,t,s]
    + sum{t in T, s in S: style < 2} (round(Uniform(5, 12)) * leave[k,t,s] + (if t < 8 then wait[k,t,s]))
    + sum{(t,l) in Shifts} round(Uniform(l, 3 * l)) * staff[k,t,l]);
@dualize s.t. cover{(t,s) in Trips}: missed[t,s] + sum{k in K} run[k,t,s] = 1 + style * round(Uniform01());
@dualize s.t. need{t in T: style = 2}: missed[t,1] + sum{k in K, (u,l) in Shifts: u <= t and t < u + l} (1 + k) * staff[k,u,l] >= round(Uniform(2, 9));
s.t. stop{k in K, t in T, s in S: style < 2}:
    leave[k,t,s] + (if t > 1 then wait[k,t-1,s]) + (if (t-1,3-s) in Trips then run[k,t-1,3-s])
  = home[k,t,s] + (if t < 8 then wait[k,t,s]) + (if (t,s) in Trips then run[k,t,s]);
s.t. fleet{k in K: style < 2}: sum{t in T, s in S} leave[k,t,s] <= round(Uniform(1, 3));
s.t. desks{k in K, t in T: style = 2}: round(Uniform(0, 0.8)) <= sum{(u,l) in Shifts: u <= t and t < u + l} staff[k,u,l] <= round(Uniform(2, 4));
end;
