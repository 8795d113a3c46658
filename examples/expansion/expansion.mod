# Capacity expansion with storage. Build plants, batteries and a ring of lines, and
# run them hour by hour through some weeks that stand for a year, under a carbon cap.

param zones integer > 1;
param weeks integer > 0;
param hours integer > 0;
set Zones := 1..zones circular;
set Weeks := 1..weeks;
set Hours := 1..hours circular;
set Kinds := {'gas', 'wind', 'solar'};
param repeats := 8760 / (weeks * hours);

param load{Zones, 1..weeks*hours} >= 0;           # MW
param wind{Zones, 1..weeks*hours} >= 0, <= 100;   # percent of what is built
param sun{Zones, 1..weeks*hours} >= 0, <= 100;
param ready{k in Kinds, z in Zones, t in 1..weeks*hours} :=
    if k = 'wind' then wind[z,t] / 100 else if k = 'solar' then sun[z,t] / 100 else 1;

# Costs are for a year, and for a MW or a MWh.
param plant_cost{Kinds} >= 0;
param line_cost default 20000;
param battery_cost default 16000;
param fuel default 60;
param blackout default 4000;
param gas_share default 0.1;   # the cap, as a share of the load

@master var plant{Kinds, Zones} >= 0;
@master var line{Zones} >= 0;   # to the next zone
@master var battery{Zones} >= 0;
@master var quota{Weeks} >= 0;   # each week's part of the cap, so that the weeks fall apart
var make{Kinds, Zones, Weeks, Hours} >= 0;
var send{Zones, Weeks, Hours};
var store{Zones, Weeks, Hours} >= 0;
var draw{Zones, Weeks, Hours} >= 0;
var held{Zones, Weeks, Hours} >= 0;
var unmet{Zones, Weeks, Hours} >= 0;

minimize yearly_cost:
    sum{z in Zones} (
        sum{k in Kinds} plant_cost[k] * plant[k,z] + line_cost * line[z] + battery_cost * battery[z]
    )
  + repeats * sum{z in Zones, w in Weeks, h in Hours}
        (fuel * make['gas',z,w,h] + blackout * unmet[z,w,h]);

s.t. meet{z in Zones, w in Weeks, h in Hours}:
    sum{k in Kinds} make[k,z,w,h]
  + send[prev(z),w,h]
  - send[z,w,h]
  + draw[z,w,h]
  - store[z,w,h]
  + unmet[z,w,h]
  = load[z,(w-1)*hours+h];
s.t. available{k in Kinds, z in Zones, w in Weeks, h in Hours}:
    make[k,z,w,h] <= ready[k,z,(w-1)*hours+h] * plant[k,z];
s.t. outward{z in Zones, w in Weeks, h in Hours}: send[z,w,h] <= line[z];
s.t. inward{z in Zones, w in Weeks, h in Hours}: send[z,w,h] >= -line[z];

# A battery fills or empties in four hours, and ends each week as it began.
s.t. charge{z in Zones, w in Weeks, h in Hours}:
    held[z,w,h] = held[z,w,prev(h)] + 0.88 * store[z,w,h] - draw[z,w,h];
s.t. full{z in Zones, w in Weeks, h in Hours}: held[z,w,h] <= battery[z];
s.t. fill_rate{z in Zones, w in Weeks, h in Hours}: store[z,w,h] <= battery[z] / 4;
s.t. draw_rate{z in Zones, w in Weeks, h in Hours}: draw[z,w,h] <= battery[z] / 4;

s.t. burnt{w in Weeks}: sum{z in Zones, h in Hours} make['gas',z,w,h] <= quota[w];
s.t. cap: sum{w in Weeks} quota[w] <= gas_share * sum{z in Zones, t in 1..weeks*hours} load[z,t];

end;
