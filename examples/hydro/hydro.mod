# A hydro-thermal plan on a scenario tree. In each stage, once its rain is known,
# meet the demand from a river's reservoirs or from fuel, and keep water for later.

param stages integer > 0;
param outcomes integer > 0;     # of the rain, in each stage after the first
param reservoirs integer > 0;   # each spills into the next
param plants integer > 0;
set Stages := 1..stages;
set Reservoirs := 1..reservoirs;
set Plants := 1..plants;

# The nodes of stage t are numbered from 1, and each has a child for every outcome.
set Nodes := {t in Stages, n in 1..outcomes^(t - 1)};
param parent{(t,n) in Nodes} := ceil(n / outcomes);
param outcome{(t,n) in Nodes} := 1 + (n - 1) mod outcomes;
param chance{t in Stages} := 1 / outcomes^(t - 1);

param demand{Stages} >= 0;
param rain{Stages, 1..outcomes} >= 0;   # percent of the usual
param inflow{Reservoirs} >= 0;
param volume{Reservoirs} >= 0;
param turbine{Reservoirs} >= 0;
param size{Plants} >= 0;
param fuel{Plants} >= 0;
param blackout default 1000;

@stage(t) var level{r in Reservoirs, (t,n) in Nodes} >= 0, <= volume[r];
@stage(t) var release{r in Reservoirs, (t,n) in Nodes} >= 0, <= turbine[r];
@stage(t) var spill{Reservoirs, (t,n) in Nodes} >= 0;
@stage(t) var burn{p in Plants, (t,n) in Nodes} >= 0, <= size[p];
@stage(t) var unmet{(t,n) in Nodes} >= 0;

minimize expected_cost:
    sum{(t,n) in Nodes}
        chance[t] * (sum{p in Plants} fuel[p] * burn[p,t,n] + blackout * unmet[t,n]);

s.t. water{r in Reservoirs, (t,n) in Nodes}:
    level[r,t,n] + release[r,t,n] + spill[r,t,n]
  = (if t = 1 then volume[r] / 2 else level[r,t-1,parent[t,n]])
  + inflow[r] * rain[t,outcome[t,n]] / 100
  + (if r > 1 then release[r-1,t,n] + spill[r-1,t,n]);
s.t. power{(t,n) in Nodes}:
    sum{r in Reservoirs} release[r,t,n] + sum{p in Plants} burn[p,t,n] + unmet[t,n] = demand[t];

end;
