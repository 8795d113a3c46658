# Operating theatres: cases go to room-days, which cost to open and in overtime. A surgeon has limited hours a day.
set Cases := 1..90;
set Rooms := 1..4;
set Days := 1..5;
set Surgeons := 1..12;
param minutes{Cases} := 5 * round(Uniform(9, 40));
param surgeon{Cases} := ceil(Uniform(0, 12));
param urgency{Cases} := round(Uniform(1, 9));
param deadline{Cases} := ceil(Uniform(1, 5));
var book{c in Cases, Rooms, d in Days: d <= deadline[c]} binary;
var open{Rooms, Days} binary;
var overtime{Rooms, Days} >= 0, <= 120;
var postponed{Cases} binary;
minimize cost:
    sum{r in Rooms, d in Days} (
        900 * open[r,d]
      + 4 * overtime[r,d]
      + sum{c in Cases: d <= deadline[c]} 6 * urgency[c] * d * book[c,r,d]
    )
  + sum{c in Cases} (150 * urgency[c] + 3 * minutes[c]) * postponed[c];
@dualize s.t. once{c in Cases}: postponed[c] + sum{r in Rooms, d in 1..deadline[c]} book[c,r,d] = 1;
@dualize s.t. stamina{s in Surgeons, d in Days}:
    sum{c in Cases, r in Rooms: surgeon[c] = s and d <= deadline[c]} minutes[c] * book[c,r,d]
 <= 420;
s.t. length{r in Rooms, d in Days}:
    sum{c in Cases: d <= deadline[c]} (minutes[c] + 15) * book[c,r,d]
 <= 480 * open[r,d] + overtime[r,d];
s.t. staffed{r in Rooms, d in Days}: overtime[r,d] <= 120 * open[r,d];
