// An O-grid round a cylinder of diameter 1. This makes the mesh of cylinder.prm:
//
//     gmsh -2 cylinder.geo

radius = 0.5;
far    = 100;
around = 12;  // cells in a quarter turn
layers = 40;

// The cells grow in proportion to their distance from the axis, and so stay nearly square.
growth = (far / radius)^(1 / layers);

Point(9) = {0, 0, 0};
For i In {0 : 3}
  Point(1 + i) = {radius * Cos(i * Pi / 2), radius * Sin(i * Pi / 2), 0};
  Point(5 + i) = {far * Cos(i * Pi / 2), far * Sin(i * Pi / 2), 0};
  Line(9 + i)  = {1 + i, 5 + i};
EndFor
For i In {0 : 3}
  next = (i + 1) % 4;
  Circle(1 + i) = {1 + i, 9, 1 + next};
  Circle(5 + i) = {5 + i, 9, 5 + next};
  Curve Loop(1 + i)    = {9 + i, 5 + i, -(9 + next), -(1 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor

Transfinite Curve{1 : 8}  = around + 1;
Transfinite Curve{9 : 12} = layers + 1 Using Progression growth;
Transfinite Surface{1 : 4};
Recombine Surface{1 : 4};

Physical Curve("cylinder")  = {1 : 4};
Physical Curve("far field") = {5 : 8};
Physical Surface("fluid")   = {1 : 4};
