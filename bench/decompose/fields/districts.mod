# Group towns into sales districts of like workload, each around one of its towns.
set Towns := 1..70;
param districts := 8;
param east{Towns} := Uniform(0, 100);
param north{Towns} := Uniform(0, 100);
param calls{Towns} := round(Uniform(5, 60));
param sales{Towns} := round(Uniform(10, 90));
param far{i in Towns, j in Towns} := round(sqrt((east[i] - east[j])^2 + (north[i] - north[j])^2));
param mean_calls := sum{t in Towns} calls[t] / districts;
param mean_sales := sum{t in Towns} sales[t] / districts;

var joins{Towns, Towns} binary;   # a centre joins itself

minimize travel: sum{c in Towns, t in Towns} calls[t] * far[c,t] * joins[c,t];

@dualize s.t. assigned{t in Towns}: sum{c in Towns} joins[c,t] = 1;
@dualize s.t. centres: sum{c in Towns} joins[c,c] = districts;
s.t. most_calls{c in Towns}:
    sum{t in Towns} calls[t] * joins[c,t] <= floor(1.05 * mean_calls) * joins[c,c];
s.t. least_calls{c in Towns}:
    sum{t in Towns} calls[t] * joins[c,t] >= ceil(0.95 * mean_calls) * joins[c,c];
s.t. least_sales{c in Towns}:
    sum{t in Towns} sales[t] * joins[c,t] >= ceil(0.9 * mean_sales) * joins[c,c];

end;
