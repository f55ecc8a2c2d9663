// An O-grid round a cylinder of diameter 1. This makes the mesh of cylinder.prm:
//
//     gmsh -2 cylinder.geo

radii[]  = {0.5, 4, 300};     // the wall, the end of the near wake, the far field
layers[] = {24, 20};          // between them
around[] = {30, 22, 18, 22};  // in each quarter turn, from the wake

Point(100) = {0, 0, 0};
For ring In {0 : 2}
  For i In {0 : 3}
    angle = (i - 0.5) * Pi / 2;
    Point(10 * ring + i + 1) = {radii[ring] * Cos(angle), radii[ring] * Sin(angle), 0};
  EndFor
  For i In {0 : 3}
    Circle(10 * ring + i + 1) = {10 * ring + i + 1, 100, 10 * ring + (i + 1) % 4 + 1};
    Transfinite Curve{10 * ring + i + 1} = around[i] + 1;
  EndFor
EndFor

For ring In {0 : 1}
  // The cells grow in proportion to their distance from the axis.
  growth = (radii[ring + 1] / radii[ring])^(1 / layers[ring]);
  For i In {10 * ring + 1 : 10 * ring + 4}
    Line(50 + i) = {i, 10 + i};
    Transfinite Curve{50 + i} = layers[ring] + 1 Using Progression growth;
  EndFor
  For i In {0 : 3}
    this = 10 * ring + i + 1;
    next = 10 * ring + (i + 1) % 4 + 1;
    Curve Loop(this)    = {50 + this, 10 + this, -(50 + next), -this};
    Plane Surface(this) = {this};
  EndFor
EndFor
Transfinite Surface{:};
Recombine Surface{:};

Physical Curve("cylinder")  = {1 : 4};
Physical Curve("far field") = {21 : 24};
Physical Surface("fluid")   = {Surface{:}};
