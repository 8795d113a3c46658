# Rolls that are alike, with trim loss as a variable or without, and perhaps with conflicts.
param rolls := floor(Uniform(3, 5));
param items := floor(Uniform(4, 7));
param trimmed := round(Uniform01());
param hostile := max(0, Uniform(-0.3, 0.4));
set R := 1..rolls; set I := 1..items;
param width{I} := round(Uniform(2, 10));
param length := round(Uniform(12, 18));
param loss := round(Uniform(0, 3));
set Conflicts := {i in I, j in I: i < j and Uniform01() < hostile};
var cut{R, I} binary;
var use{R} binary;
var waste{R} >= 0;
minimize cost: sum{r in R} (10 * use[r] + loss * waste[r]);
@dualize s.t. wanted{i in I}: sum{r in R} cut[r,i] >= 1;
s.t. full{r in R: trimmed = 1}: sum{i in I} width[i] * cut[r,i] + waste[r] = length * use[r];
s.t. fits{r in R: trimmed = 0}: sum{i in I} width[i] * cut[r,i] <= length * use[r];
s.t. apart{r in R, (i,j) in Conflicts}: cut[r,i] + cut[r,j] <= use[r];
end;
