# Unit commitment, with least times on and off, output in segments, and perhaps ramps.
param periods := floor(Uniform(4, 7));
param segments := floor(Uniform(1, 3));
param blur := if Uniform01() < 0.3 then 1e-7;
set G := 1..2; set T := 1..periods; set L := 1..segments;
param up{G} := floor(Uniform(1, 4));
param down{G} := floor(Uniform(1, 3));
param width{G, L} := 2 * round(Uniform(1, 3));
param ramp{G} := if Uniform01() < 0.6 then 2 * round(Uniform(1, 2)) - blur;
param least{G} := if Uniform01() < 0.4 then 2;
param rate{G, l in L} := 2 * l + round(Uniform(0, 2));
var on{G, T} binary;
var start{G, T} binary;
var stop{G, T} binary;
var output{G, L, T} >= 0;
var bought{T} >= 0;
minimize cost: sum{t in T} (12 * bought[t]
    + sum{g in G} (round(Uniform(3, 15)) * on[g,t] + round(Uniform(0, 15)) * start[g,t] + sum{l in L} rate[g,l] * output[g,l,t]));
@dualize s.t. supplied{t in T}: bought[t] + sum{g in G, l in L} output[g,l,t] >= round(Uniform(0, 12));
s.t. change{g in G, t in T}: on[g,t] - (if t > 1 then on[g,t-1]) = start[g,t] - stop[g,t];
s.t. stays_on{g in G, t in T}: sum{u in max(1, t - up[g] + 1)..t} start[g,u] <= on[g,t];
s.t. stays_off{g in G, t in T}: sum{u in max(1, t - down[g] + 1)..t} stop[g,u] <= 1 - on[g,t];
s.t. runs{g in G, l in L, t in T}: output[g,l,t] <= width[g,l] * on[g,t];
s.t. floor{g in G, t in T: least[g] > 0}: sum{l in L} output[g,l,t] >= least[g] * on[g,t];
s.t. ramps{g in G, t in T: t > 1 and ramp[g] > 0}: -ramp[g] <= sum{l in L} (output[g,l,t] - output[g,l,t-1]) <= ramp[g];
end;
