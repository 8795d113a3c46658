# When to dig each block of an open pit. A block needs those above it dug, and the mine and the mill have yearly limits.
set Pit := {x in 1..36, z in 1..12: x >= z and x <= 37 - z};
set Years := 1..8;
param tonnes{Pit} := round(Uniform(80, 120));
param grade{(x,z) in Pit} := max(0, Uniform(-1, 1) + sin(x / 4) * z / 8);
param worth{(x,z) in Pit} := tonnes[x,z] * (10 * grade[x,z] - 2);

var dug{Pit, Years} binary;   # by the end of the year
var digs{(x,z) in Pit, y in Years} = dug[x,z,y] - (if y > 1 then dug[x,z,y-1]);

minimize loss: -sum{(x,z) in Pit, y in Years} round(worth[x,z] / 1.12^y) * digs[x,z,y];

@dualize s.t. trucks{y in Years}: sum{(x,z) in Pit} tonnes[x,z] * digs[x,z,y] <= 3000;
@dualize s.t. mill{y in Years}:
    sum{(x,z) in Pit: grade[x,z] > 0.2} tonnes[x,z] * digs[x,z,y] <= 1500;
s.t. stays{(x,z) in Pit, y in Years: y > 1}: dug[x,z,y-1] <= dug[x,z,y];
s.t. slope{(x,z) in Pit, u in x-1..x+1, y in Years: z > 1}: dug[x,z,y] <= dug[u,z-1,y];

end;
