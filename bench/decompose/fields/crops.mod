# A rotation for each field over ten seasons, within the farm's water and contracts.
set Fields := 1..40;
set Seasons := 1..10;
set Crops := 1..6;   # the last is fallow
param area{Fields} := round(Uniform(5, 40));
param yield{Fields, c in Crops} := if c < 6 then round(Uniform(4, 10), 1);
param margin{Crops, Seasons} := round(Uniform(20, 60));
param thirst{c in Crops} := if c < 6 then round(Uniform(2, 7));
param nitrogen{c in Crops} := if c >= 5 then 3 else -round(Uniform(1, 3));
param total := sum{f in Fields} area[f];

var grows{Fields, Seasons, Crops} binary;
var soil{Fields, 0..10} >= 0, <= 8;
var bought{Seasons, Crops} >= 0;

minimize loss:
    sum{s in Seasons, c in Crops}
        (90 * bought[s,c] - sum{f in Fields} margin[c,s] * area[f] * yield[f,c] * grows[f,s,c]);

@dualize s.t. water{s in Seasons}:
    sum{f in Fields, c in Crops} area[f] * thirst[c] * grows[f,s,c] <= 3.6 * total;
@dualize s.t. contract{s in Seasons, c in 1..5}:
    sum{f in Fields} area[f] * yield[f,c] * grows[f,s,c] + bought[s,c] >= 0.8 * total;
s.t. one_crop{f in Fields, s in Seasons}: sum{c in Crops} grows[f,s,c] = 1;
s.t. pests{f in Fields, s in 3..10, c in 1..4}: sum{u in s-2..s} grows[f,u,c] <= 1;
s.t. at_first{f in Fields}: soil[f,0] = 4;
s.t. feeds{f in Fields, s in Seasons}:
    soil[f,s] <= soil[f,s-1] + sum{c in Crops} nitrogen[c] * grows[f,s,c];

end;
