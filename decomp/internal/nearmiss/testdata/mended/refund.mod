# With open at 1, short could pass its bound by the tolerance, and so be paid for.
var open binary;
var short >= 0;
var over >= 0;
var share >= 0;
minimize cost: 1 + 0.001 * open + 14000 * short;
s.t. balance: 0.5 * open + 8 * short - over = 0;
@dualize s.t. third: share + open <= 1.3333333;
