# Trains on a line with sidings: each may wait at a station or be cancelled, and a section holds one at a time.
set Trains := 1..36;
set Sections := 1..7;
set Delays := 0..14;
param wish{r in Trains} := round(Uniform(0, 150));
param takes{Trains} := round(Uniform(2, 5));
param worth{r in Trains} := 60 + 25 * (6 - takes[r]);
param section{r in Trains, k in Sections} := if r mod 3 = 0 then 8 - k else k;
var enter{Trains, Sections, Delays} binary;
var hold{Trains, Sections, d in Delays: d < 14} binary;
var runs{Trains} binary;
minimize loss:
    -(
        sum{r in Trains} (
            worth[r] * runs[r]
          - sum{k in Sections, d in 0..13} (if k = 1 then 2 else 3) * hold[r,k,d]
        )
    );
@dualize s.t. clear{s in Sections, t in 0..205}:
    sum{r in Trains, k in Sections, d in Delays:
        section[r,k] = s
        and wish[r] + (k - 1) * takes[r] + d <= t
        and t < wish[r] + k * takes[r] + d}
        enter[r,k,d]
 <= 1;
s.t. moves{r in Trains, k in Sections, d in Delays}:
    (if k > 1 then enter[r,k-1,d] else if d = 0 then runs[r]) + (if d > 0 then hold[r,k,d-1])
  = enter[r,k,d] + (if d < 14 then hold[r,k,d]);
