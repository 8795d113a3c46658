# Harvest scheduling: neighbouring stands are not cut in one period, and the volume stays even.
param side := 22;
set Stands := 1..side^2;
set Periods := 1..5;
set Touch :=
    {s in Stands, u in Stands:
     u = s + side
     or u = s + 1 and s mod side != 0
     or u = s + side + 1 and s mod side != 0 and Uniform01() < 0.6};
param area{Stands} := Uniform(5, 30);
param age{Stands} := Uniform(20, 90);
param volume{s in Stands, t in Periods} :=
    round(area[s] * 8 * (1 - exp(-(age[s] + 10 * t) / 60))^3 * 60);
var cut{Stands, Periods} binary;
var yield{Periods} >= 0;
minimize loss: -(sum{t in Periods} 0.85^t * yield[t]);
s.t. total{t in Periods}: yield[t] = sum{s in Stands} volume[s,t] * cut[s,t];
@dualize s.t. once{s in Stands}: sum{t in Periods} cut[s,t] <= 1;
@dualize s.t. not_falling{t in Periods: t > 1}: yield[t] >= 0.95 * yield[t-1];
@dualize s.t. not_rising{t in Periods: t > 1}: yield[t] <= 1.05 * yield[t-1];
s.t. green_up{(s,u) in Touch, t in Periods}: cut[s,t] + cut[u,t] <= 1;
