# Cast steel slabs for orders, with the least waste. A slab has one of a few sizes, and at most two grades.
set Orders := 1..50;
set Slabs := 1..30;
set Grades := 1..24;
set Sizes := {17, 29, 44};
param weight{Orders} := round(Uniform(2, 26));
param grade{Orders} := ceil(Uniform(0, 24));

var cut{Slabs, Orders} binary;
var size{Slabs, Sizes} binary;
var has{Slabs, Grades} binary;

minimize steel: sum{s in Slabs, z in Sizes} z * size[s,z];

@dualize s.t. filled{o in Orders}: sum{s in Slabs} cut[s,o] = 1;
s.t. one_size{s in Slabs}: sum{z in Sizes} size[s,z] <= 1;
s.t. fits{s in Slabs}: sum{o in Orders} weight[o] * cut[s,o] <= sum{z in Sizes} z * size[s,z];
s.t. graded{s in Slabs, o in Orders}: cut[s,o] <= has[s,grade[o]];
s.t. two_grades{s in Slabs}: sum{g in Grades} has[s,g] <= 2;

end;
