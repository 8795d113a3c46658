# The data that knapsack.mod and separation.mod share.

param resources integer > 0;
param items integer > 0;
set Resources := 1..resources;
set Items := 1..items;

param profit{Items};
check{i in Items}: profit[i] >= 0;
param weight{Resources, Items} >= 0;
param capacity{Resources} >= 0;
