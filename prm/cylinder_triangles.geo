// Triangles round a cylinder of diameter 1, with layers of thin ones on the wall. This makes the
// mesh of cylinder_triangles.prm:
//
//     gmsh -2 cylinder_triangles.geo

SetFactory("OpenCASCADE");
Circle(1) = {0, 0, 0, 0.5};
Circle(2) = {0, 0, 0, 100};
Curve Loop(1) = {2};
Curve Loop(2) = {1};
Plane Surface(1) = {1, 2};

// The cells grow with the distance from the cylinder.
Field[1] = MathEval;
Field[1].F = "0.02 + 0.17 * Sqrt(x^2 + y^2)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

Field[2] = BoundaryLayer;
Field[2].CurvesList = {1};
Field[2].Size = 0.02;
Field[2].Ratio = 1.25;
Field[2].Thickness = 0.2;
BoundaryLayer Field = 2;

Physical Curve("cylinder")  = {1};
Physical Curve("far field") = {2};
Physical Surface("fluid")   = {1};
