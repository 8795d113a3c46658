# Job shop: each job visits the machines in an order of its own, and a machine does one
# step at a time. Finish all the jobs as early as can be.

set Jobs ordered;
set Machines;
param steps integer > 0;
set Steps := 1..steps;

param machine{Jobs, Steps} symbolic in Machines;
param takes{Jobs, Steps} >= 0;

# Doing one step after another is never too early. The solver needs no such bound, but a file does.
param horizon default sum{j in Jobs, s in Steps} takes[j,s];

var start{Jobs, Steps} >= 0, <= horizon;

minimize makespan: max{j in Jobs} (start[j,steps] + takes[j,steps]);

s.t. in_order{j in Jobs, s in 2..steps}: start[j,s] >= start[j,s-1] + takes[j,s-1];
s.t. one_at_a_time{j in Jobs, s in Steps, k in Jobs, t in Steps:
                   ord(j) < ord(k) and machine[j,s] = machine[k,t]}:
    start[j,s] + takes[j,s] <= start[k,t] or start[k,t] + takes[k,t] <= start[j,s];

end;
