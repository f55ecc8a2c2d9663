// A C-grid round a NACA 0012, out to 20 chords: gmsh -2 airfoil.geo
n = 40;
For i In {0:2*n - 1}
  x = (1 + Cos(Pi*i/n))/2;
  y = 0.6*(0.2969*Sqrt(x) - 0.126*x - 0.3516*x^2 + 0.2843*x^3 - 0.1036*x^4);
  Point(i + 1) = {x, (i < n ? y : -y), 0};
EndFor
Point(101) = {-19, 0, 0};  // Ahead, above and below, and the three ends of the wake.
Point(102) = {1, 20, 0};
Point(103) = {1, -20, 0};
Point(104) = {21, 0, 0};
Point(105) = {21, 20, 0};
Point(106) = {21, -20, 0};

Spline(1) = {1:n + 1};
Spline(2) = {1, 2*n:n + 1:-1};
Circle(3) = {102, 1, 101};
Circle(4) = {103, 1, 101};
Line(5) = {n + 1, 101};
Line(6) = {1, 102};
Line(7) = {1, 103};
Line(8) = {104, 105};
Line(9) = {104, 106};
Line(10) = {1, 104};
Line(11) = {102, 105};
Line(12) = {103, 106};

Curve Loop(1) = {6, 3, -5, -1};
Curve Loop(2) = {2, 5, -4, -7};
Curve Loop(3) = {10, 8, -11, -6};
Curve Loop(4) = {7, 12, -9, -10};
For i In {1:4}
  Plane Surface(i) = {i};
EndFor

// The numbers of nodes, and how their spacing grows.
Transfinite Curve{1, 2} = 25 Using Bump 0.1;
Transfinite Curve{3, 4} = 25;
Transfinite Curve{5:9} = 29 Using Progression 1.3;
Transfinite Curve{10:12} = 17 Using Progression 1.5;
Transfinite Surface{:};
Recombine Surface{:};

Physical Curve("airfoil") = {1, 2};
Physical Curve("far field") = {3, 4, 8, 9, 11, 12};
Physical Surface("fluid") = {1:4};
