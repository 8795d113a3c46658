# Place adverts in television breaks. Each campaign has an audience to reach, and rivals never share a break.
set Campaigns := 1..40;
set Breaks := 1..84;
param seconds{Campaigns} := 15 * round(Uniform(1, 4));
param room{Breaks} := 30 * round(Uniform(3, 6));
param viewers{Breaks} := Uniform(20, 200);
param reach{Campaigns, b in Breaks} := round(viewers[b] * Uniform(0.4, 1.6));
param goal{Campaigns} := round(Uniform(700, 1900));

var airs{Campaigns, Breaks} binary;
var short{Campaigns} >= 0;

minimize loss:
    sum{c in Campaigns}
        (3 * short[c] + sum{b in Breaks} round(viewers[b] * seconds[c] / 60) * airs[c,b]);

@dualize s.t. fits{b in Breaks}: sum{c in Campaigns} seconds[c] * airs[c,b] <= room[b];
@dualize s.t. rivals{b in Breaks, trade in 0..7}:
    sum{c in Campaigns: c mod 8 = trade} airs[c,b] <= 1;
s.t. audience{c in Campaigns}: sum{b in Breaks} reach[c,b] * airs[c,b] + short[c] >= goal[c];
s.t. daily{c in Campaigns, day in 0..6}: sum{b in 12*day+1..12*day+12} airs[c,b] <= 2;
s.t. spaced{c in Campaigns, b in Breaks: b > 1}: airs[c,b-1] + airs[c,b] <= 1;

end;
