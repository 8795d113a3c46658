var x >= 0, <= 2;
maximize z: 3 * x + 2;
s.t. c: x <= 4;
end;
