# Bins with one to three rows. Items may be whole, counted or divisible, and a bin may have to be opened.
param bins := floor(Uniform(2, 4));
param items := floor(Uniform(4, 9));
param rows := floor(Uniform(1, 4));
param divisible := max(0, Uniform(-0.4, 0.8));
param opened := round(Uniform01());
param linked := opened * round(Uniform01());
set B := 1..bins; set I := 1..items;
param share{I} := Uniform01();
set Poured := {i in I: share[i] < divisible};
param most{I} := if Uniform01() < 0.2 then 3 else 1;
param weight{r in 1..rows, I} := if r > 1 and Uniform01() < 0.4 then 0 else round(Uniform(1, 9));
param room{B, r in 1..rows} := round(Uniform(2, 3 + 0.5 * sum{i in I} weight[r,i]));

var whole{B, i in I diff Poured} integer >= 0, <= most[i];
var part{B, i in Poured} >= 0, <= most[i];
var use{B} binary >= 1 - opened;
maximize value: sum{b in B} (sum{i in I} round(Uniform(1, 12)) * (if i in Poured then part[b,i] else whole[b,i]) - round(Uniform(0, 9)) * use[b]);
@dualize s.t. once{i in I}: sum{b in B} (if i in Poured then part[b,i] else whole[b,i]) <= most[i];
s.t. fits{b in B, r in 1..rows}: sum{i in I} weight[r,i] * (if i in Poured then part[b,i] else whole[b,i]) <= room[b,r] * use[b];
s.t. needs{b in B, i in I: linked = 1}: (if i in Poured then part[b,i] else whole[b,i]) <= most[i] * use[b];
end;
