#include "mesh_checks.h"

#include <numbers>

using namespace relaxflow;
using namespace relaxflow::internal;
using namespace relaxflow::internal::test_meshes;
using std::numbers::pi;

TEST(GeneratedMesh, HasTheVolumeAndTheNamesOfItsShape)
{
  struct Shape
  {
    unsigned int dimension;
    std::string  generator, arguments;
    double       volume;
    Names        names;
  };
  const Names rectangle{"left", "right", "bottom", "top"};
  const auto  with = [](Names names, const Names &more) {
    names.insert(more.begin(), more.end());
    return names;
  };
  const Names box = with(rectangle, {"back", "front"});

  for (const Shape &shape : std::vector<Shape>{
         {2, "hyper_cube", "-1 : 2", 9, rectangle},
         {3, "subdivided_hyper_cube", "2", 1, box},
         {3, "hyper_rectangle", ": 1, 2, 3", 6, box},
         {2, "subdivided_hyper_rectangle", "3, 2 : 0, 0 : 3, 1 : True", 3, rectangle},
         {2, "hyper_L", "", 3, with(rectangle, {"wall"})},
         {2, "cheese", "2, 1", 13, with(rectangle, {"wall"})},
         {2, "hyper_ball", "1, 2 : 2", 4 * pi, {"outer"}},
         {3, "hyper_ball", "", 4 * pi / 3, {"outer"}},
         {2, "half_hyper_ball", "", pi / 2, {"outer", "left"}},
         {3, "half_hyper_ball", "", 2 * pi / 3, {"outer", "left"}},
         {2, "quarter_hyper_ball", "", pi / 4, {"outer", "left", "bottom"}},
         {3, "quarter_hyper_ball", "", pi / 6, {"outer", "left", "bottom", "back"}},
         {2, "hyper_shell", "0, 0 : 1 : 2 : 6", 3 * pi, {"inner", "outer"}},
         {3, "hyper_shell", "", 7 * pi / 6, {"inner", "outer"}},
         {2, "half_hyper_shell", "", 3 * pi / 8, {"inner", "outer", "left"}},
         {3, "half_hyper_shell", "", 7 * pi / 12, {"inner", "outer", "left"}},
         {2, "quarter_hyper_shell", "", 3 * pi / 16, {"inner", "outer", "left", "bottom"}},
         {3, "quarter_hyper_shell", "", 7 * pi / 48, {"inner", "outer", "left", "bottom", "back"}},
         {2, "concentric_hyper_shells", ": : : 3 : 2", 3 * pi / 4, {"inner", "outer"}},
         {3, "concentric_hyper_shells", "", 7 * pi / 6, {"inner", "outer"}},
         {3, "cylinder", "", 2 * pi, {"outer", "left", "right"}},
         {2, "truncated_cone", "", 3, {"wall", "left", "right"}},
         {3, "truncated_cone", "", 7 * pi / 6, {"outer", "left", "right"}},
         {2, "hyper_cube_with_cylindrical_hole", "", 1 - pi / 16, with(rectangle, {"inner"})},
         {3, "hyper_cube_with_cylindrical_hole", "", 0.5 - pi / 32, with(box, {"inner"})},
         {2, "plate_with_a_hole", "", 24 - 0.16 * pi, with(rectangle, {"inner"})},
         {2, "channel_with_cylinder", "", 0.902 - pi / 400, with(rectangle, {"inner"})},
         {3, "cylinder_shell", ": : : 8 : 1", 3 * pi / 4, {"inner", "outer", "back", "front"}},
         {3, "torus", "", pi * pi, {"outer"}}})
    {
      SCOPED_TRACE(shape.generator + " in " + to_text(shape.dimension) + "-D");
      const Mesh mesh =
        make(shape.dimension, {"Type = generator", "Generator = " + shape.generator,
                               "Generator arguments = " + shape.arguments,
                               "Global refinements = " + to_text(6 - shape.dimension)});
      EXPECT_NEAR(checked_volume(mesh), shape.volume,
                  shape.volume * (shape.dimension == 2 ? 2e-3 : 2e-2));
      EXPECT_EQ(names_of(mesh), shape.names);
    }
}

TEST(GeneratedMesh, RefusesArgumentsThatMakeNoMesh)
{
  const auto shell = [](const std::string &arguments) {
    return make(
      2, {"Type = generator", "Generator = hyper_shell", "Generator arguments = " + arguments});
  };
  EXPECT_REFUSED(shell("0, 0 : 2 : 1"), "greater than the inner radius");
  EXPECT_REFUSED(shell("0, 0 : 0,5 : 1"), "needs 1 value");
  EXPECT_REFUSED(shell("0, 0 : -1"), "positive");
  EXPECT_REFUSED(shell("0, 0 : 1 : 2 : 2"), "at least 3");
  EXPECT_REFUSED(shell("0, 0 : 1 : 2 : 1e12"), "coarse cells");
  EXPECT_REFUSED(shell("0, 0 : 1 : 1.00000001"), "coarse cells");
  EXPECT_REFUSED(shell(": : : : : 1"), "center : inner radius");
  EXPECT_REFUSED(make(2, {"Type = generator", "Generator = torus"}), "Dimension = 3");
}

TEST(GeneratedMesh, RefinementFollowsAWarp)
{
  const Mesh mesh = make(2, {"Type = generator", "Global refinements = 4",
                             "Warp = x + 0.1*sin(2*pi*x); y + 0.3*sin(pi*(x + 0.1*sin(2*pi*x)))"});
  EXPECT_NEAR(checked_volume(mesh), 1, 1e-13);
  EXPECT_LT(largest_on(mesh, "bottom", [](Point x) { return x[1] - 0.3 * std::sin(pi * x[0]); }),
            1e-14);
  EXPECT_REFUSED(make(2, {"Type = generator", "Warp = x + 0.2*sin(2*pi*x); y"}), "folds");
  EXPECT_REFUSED(make(2, {"Type = generator", "Generator = hyper_ball", "Warp = x; y"}), "curved");
}

TEST(GeneratedMesh, AWarpMayMoveTheMeshFar)
{
  const std::vector<std::string> half_ring = {
    "Type = generator", "Global refinements = 4",
    "Warp = -(2 - x)*cos(pi*(y - 0.5)); (2 - x)*sin(pi*(y - 0.5))"};
  const Mesh mesh = make(2, half_ring);
  EXPECT_NEAR(checked_volume(mesh), 24 * std::sin(pi / 16), 1e-12);
  EXPECT_LT(largest_on(mesh, "right", off_unit_sphere), 1e-14);
  EXPECT_REFUSED(make(2, {"Type = generator", "Warp = (1 + x)*cos(7*y); (1 + x)*sin(7*y)"}),
                 "folds");
}

TEST(GeneratedMesh, AStaggeredPassageIsPeriodic)
{
  const Mesh mesh = make(2, {"Type = generator", "Global refinements = 3", "Periodic = y",
                             "Warp = x; y + 2*x + 0.1*sin(3*x)"});
  EXPECT_EQ(names_of(mesh), (Names{"left", "right"}));
  test_meshes::expect_closed_cells(mesh.grid());
}
