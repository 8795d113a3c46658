# Refill cash machines. A visit has a fee, idle cash costs interest, and the vans carry and visit only so much a day.
set Machines := 1..50;
set Days := 1..21;
param busy{Machines} := Uniform(10, 50);
param drawn{m in Machines, d in Days} :=
    round(busy[m] * Uniform(0.6, 1.4) * (if d mod 7 >= 5 then 1.6 else 1));
param holds{m in Machines} := 20 * ceil(busy[m] * Uniform(5, 9) / 20);
param fee{Machines} := round(Uniform(40, 120));
param minutes{Machines} := round(Uniform(20, 60));

var visit{Machines, d in Days: d mod 7 <> 0} binary;
var cassettes{Machines, d in Days: d mod 7 <> 0} integer >= 0;   # of 20 each
var cash{m in Machines, 0..21} >= 0, <= holds[m];
var refused{m in Machines, d in Days} >= 0, <= drawn[m,d];

minimize cost:
    sum{m in Machines, d in Days}
        (0.2 * cash[m,d] + 5 * refused[m,d] + if d mod 7 <> 0 then fee[m] * visit[m,d]);

@dualize s.t. shift{d in Days: d mod 7 <> 0}: sum{m in Machines} minutes[m] * visit[m,d] <= 480;
@dualize s.t. insured{d in Days: d mod 7 <> 0}: sum{m in Machines} 20 * cassettes[m,d] <= 2200;
s.t. opening{m in Machines}: cash[m,0] = holds[m] / 2;
s.t. balance{m in Machines, d in Days}:
    cash[m,d]
  = cash[m,d-1] + (if d mod 7 <> 0 then 20 * cassettes[m,d]) - drawn[m,d] + refused[m,d];
s.t. on_visits{m in Machines, d in Days: d mod 7 <> 0}:
    20 * cassettes[m,d] <= holds[m] * visit[m,d];

end;
