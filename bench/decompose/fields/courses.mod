# University timetabling: lectures of a curriculum do not clash, and a course is spread over the week.
set Courses := 1..70;
set Days := 1..5;
set Slots := 1..5;
set Curricula := 1..28;
set Takes := {q in Curricula, c in Courses: Uniform01() < 0.07};
param lectures{Courses} := floor(Uniform(2, 5));
param students{Courses} := round(Uniform(20, 160));
param dislike{Courses, Days, Slots} := if Uniform01() < 0.5 then round(Uniform(1, 6));
var teach{Courses, Days, Slots} binary;
var busy{Courses, Days} binary;
var cramped{Courses} integer >= 0;
var clashes{Curricula, Days, Slots} >= 0;
minimize penalty:
    sum{c in Courses} (5 * cramped[c] + sum{d in Days, s in Slots} dislike[c,d,s] * teach[c,d,s])
  + sum{q in Curricula, d in Days, s in Slots} 25 * clashes[q,d,s];
@dualize s.t. rooms{d in Days, s in Slots}: sum{c in Courses} teach[c,d,s] <= 9;
@dualize s.t. halls{d in Days, s in Slots}: sum{c in Courses: students[c] > 90} teach[c,d,s] <= 5;
@dualize s.t. apart{q in Curricula, d in Days, s in Slots}:
    sum{(q,c) in Takes} teach[c,d,s] <= 1 + clashes[q,d,s];
s.t. given{c in Courses}: sum{d in Days, s in Slots} teach[c,d,s] = lectures[c];
s.t. used{c in Courses, d in Days}: busy[c,d] <= sum{s in Slots} teach[c,d,s];
s.t. spread{c in Courses}: sum{d in Days} busy[c,d] + cramped[c] >= lectures[c];
s.t. day_between{c in Courses, d in Days, s in Slots: d < 5 and lectures[c] = 2}:
    teach[c,d,s] + busy[c,d+1] <= 1;
