# Colours for a graph, with a prize for each vertex, and perhaps a limit on a colour's weight.
param colours := floor(Uniform(2, 4));
param vertices := floor(Uniform(7, 11));
param style := floor(Uniform(0, 3));   # Edges, edges with a switch, or all of a vertex's neighbours at once.
param limited := if style < 2 and Uniform01() < 0.3 then 1;
set K := 1..colours; set V := 1..vertices;
set E := {u in V, v in V: u < v and (v = u + 1 or Uniform01() < 0.4)};
param prize{V} := round(Uniform(1, 12));
param weight{V} := round(Uniform(1, 5));
param alike := round(Uniform01());
var paint{K, V} binary;
var use{K: style = 1} binary;
maximize value: sum{k in K} (sum{v in V} (prize[v] + (1 - alike) * round(Uniform(-3, 3))) * paint[k,v] - (if style = 1 then 6 * use[k]));
@dualize s.t. once{v in V}: sum{k in K} paint[k,v] <= 1;
s.t. edge{k in K, (u,v) in E: style < 2}: paint[k,u] + paint[k,v] <= if style = 1 then use[k] else 1;
s.t. around{k in K, u in V: style = 2}: vertices * paint[k,u] + sum{(u,v) in E} paint[k,v] <= vertices;
s.t. light{k in K: limited = 1}: sum{v in V} weight[v] * paint[k,v] <= 8;
end;
