# A job shop in discrete time, for least weighted tardiness. Each job is a chain of operations.
param horizon := 130;
set Jobs := 1..14;
set Steps := 1..5;
set Machines := 1..5;
param first{Jobs} := floor(Uniform(0, 5));
param stride{Jobs} := floor(Uniform(1, 5));
param machine{j in Jobs, s in Steps} := 1 + (first[j] + s * stride[j]) mod 5;
param length{Jobs, Steps} := round(Uniform(1, 8));
param due{j in Jobs} := round(1.5 * sum{s in Steps} length[j,s]);
param weight{Jobs} := round(Uniform(1, 4));
set Starts{j in Jobs, s in Steps} :=
    sum{r in 1..s-1} length[j,r]..horizon - sum{r in s..5} length[j,r];
var begin{j in Jobs, s in Steps, Starts[j,s]} binary;
minimize tardiness:
    sum{j in Jobs, t in Starts[j,5]} weight[j] * max(0, t + length[j,5] - due[j]) * begin[j,5,t];
@dualize s.t. busy{m in Machines, t in 0..horizon-1}:
    sum{j in Jobs, s in Steps, u in t-length[j,s]+1..t: machine[j,s] = m and u in Starts[j,s]}
        begin[j,s,u]
 <= 1;
s.t. once{j in Jobs, s in Steps}: sum{t in Starts[j,s]} begin[j,s,t] = 1;
s.t. after{j in Jobs, s in 2..5}:
    sum{t in Starts[j,s]} t * begin[j,s,t]
 >= sum{t in Starts[j,s-1]} (t + length[j,s-1]) * begin[j,s-1,t];
