# A call centre's day in half hours: an agent works one shift with a lunch break, and answers one kind of call at a time.
set Agents := 1..40;
set T := 1..28;
set Kinds := 1..2;
param calls{t in T, Kinds} := round((4 + 6 * sin(t / 9)^2) * Uniform(0.8, 1.25));
param skilled{Agents, k in Kinds} := if k = 1 or Uniform01() < 0.6 then 1;
param wage{Agents} := round(Uniform(9, 14));
var answer{a in Agents, T, k in Kinds: skilled[a,k] = 1} binary;
var lunch{Agents, T} binary;
var arrive{Agents, T} binary;
var present{Agents, T} binary;
var missed{T, Kinds} >= 0;
minimize cost:
    sum{t in T} (
        sum{k in Kinds} 45 * missed[t,k]
      + sum{a in Agents} (wage[a] * present[a,t] + 25 * arrive[a,t])
    );
@dualize s.t. served{t in T, k in Kinds}:
    missed[t,k] + sum{a in Agents: skilled[a,k] = 1} answer[a,t,k] >= calls[t,k];
s.t. doing{a in Agents, t in T}:
    lunch[a,t] + sum{k in Kinds: skilled[a,k] = 1} answer[a,t,k] = present[a,t];
s.t. comes{a in Agents, t in T}: arrive[a,t] >= present[a,t] - (if t > 1 then present[a,t-1]);
s.t. one_shift{a in Agents}: sum{t in T} arrive[a,t] <= 1;
s.t. shortest{a in Agents}: sum{t in T} present[a,t] >= 10 * sum{t in T} arrive[a,t];
s.t. longest{a in Agents}: sum{t in T} present[a,t] <= 17;
s.t. rested{a in Agents, t in 9..28}: sum{u in t-8..t} (present[a,u] - lunch[a,u]) <= 8;
s.t. one_lunch{a in Agents}: sum{t in T} lunch[a,t] <= 1;
