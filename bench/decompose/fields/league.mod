# A single round robin. Each match has a cost in each round, and no team plays three in a row at home, or away.
set Teams := 1..14;
set Rounds := 1..13;
set Matches := {h in Teams, a in Teams: h <> a};
param dislike{Matches, Rounds} := round(Uniform(0, 30));

var plays{Matches, Rounds} binary;
var home{t in Teams, r in Rounds} = sum{(t,a) in Matches} plays[t,a,r];

minimize cost: sum{(h,a) in Matches, r in Rounds} dislike[h,a,r] * plays[h,a,r];

@dualize s.t. meet{(h,a) in Matches: h < a}: sum{r in Rounds} (plays[h,a,r] + plays[a,h,r]) = 1;
@dualize s.t. runs{t in Teams, r in 3..13}: 1 <= sum{q in r-2..r} home[t,q] <= 2;
s.t. busy{t in Teams, r in Rounds}: sum{(t,a) in Matches} (plays[t,a,r] + plays[a,t,r]) = 1;

end;
