# A ward's roster. The cover of each shift is dualized, so each person's month is a block.

param days integer > 0, default 28;
set Days := 1..days;   # day 1 is a Monday
set Staff;
set Shifts ordered;   # from the earliest to the latest
set Away within Staff cross Days;

param length{Shifts} > 0;   # in hours
param weekday_need{Shifts} >= 0;
param weekend_need{Shifts} >= 0;
param contract{Staff} >= 0;   # hours in four weeks
param dislike{Staff, Shifts} default 0;
param longest_run default 5;
param most_weekends default 2;

var on{p in Staff, d in Days, Shifts: (p,d) not in Away} binary;
var duty{p in Staff, d in Days} = sum{s in Shifts: (p,d) not in Away} on[p,d,s];
var weekend{Staff, d in Days: d mod 7 = 0} binary;
var overtime{Staff} >= 0, <= 16;
var agency{Days, Shifts} >= 0;   # staff hired for one shift

minimize cost:
    sum{d in Days, s in Shifts}
        (60 * agency[d,s] + sum{p in Staff: (p,d) not in Away} dislike[p,s] * on[p,d,s])
  + sum{p in Staff} 3 * overtime[p];

@dualize s.t. cover{d in Days, s in Shifts}:
    agency[d,s] + sum{p in Staff: (p,d) not in Away} on[p,d,s]
 >= if d mod 7 in {0, 6} then weekend_need[s] else weekday_need[s];

s.t. one_shift{p in Staff, d in Days}: duty[p,d] <= 1;
s.t. forward{p in Staff, d in 2..days, s in Shifts, u in Shifts:
             ord(u) < ord(s) and (p, d - 1) not in Away and (p,d) not in Away}:
    on[p,d-1,s] + on[p,d,u] <= 1;
s.t. rest{p in Staff, d in longest_run+1..days}:
    sum{e in d-longest_run..d} duty[p,e] <= longest_run;
s.t. two_off{p in Staff, d in 3..days}: duty[p,d-2] - duty[p,d-1] + duty[p,d] <= 1;
s.t. on_weekend{p in Staff, d in Days, e in d-1..d: d mod 7 = 0}: duty[p,e] <= weekend[p,d];
s.t. weekends{p in Staff}: sum{d in Days: d mod 7 = 0} weekend[p,d] <= most_weekends;
s.t. hours{p in Staff}:
    sum{d in Days, s in Shifts: (p,d) not in Away} length[s] * on[p,d,s]
 <= contract[p] * days / 28 + overtime[p];

end;
