#include <relaxflow/internal/output/state.h>
#include <relaxflow/internal/output/wall_path.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>
#include <random>

using namespace relaxflow;
using namespace relaxflow::internal;

namespace
{
  constexpr double pi = std::numbers::pi;

  /// This process's random share, in random order, of the faces between successive vertices.
  /// The fluid is on their left.
  std::vector<BoundaryFace>
  scatter(const std::vector<Point> &vertices, const Communicator &communicator)
  {
    std::mt19937              random(7);
    std::vector<BoundaryFace> faces;
    for (std::size_t i = 0; i + 1 < vertices.size(); ++i)
      if (const Point edge = vertices[i + 1] - vertices[i];
          random() % communicator.size() == communicator.rank())
        faces.push_back({0, 0, 0, vertices[i] + 0.5 * edge,
                         1 / length(edge) * Point{edge[1], -edge[0], 0}, length(edge)});
    std::shuffle(faces.begin(), faces.end(), random);
    return faces;
  }

  /// Clockwise from the top.
  std::vector<Point>
  circle(const unsigned int n_faces)
  {
    std::vector<Point> vertices;
    for (unsigned int i = 0; i <= n_faces; ++i)
      vertices.push_back({std::sin(2 * pi * i / n_faces), std::cos(2 * pi * i / n_faces), 0});
    return vertices;
  }

  /// Clockwise from the leftmost point.
  double
  angle_of(const Point &point)
  {
    return pi - std::atan2(point[1], point[0]);
  }
} // namespace

TEST(ParallelWallPath, AnOpenWallRunsTowardsLargerX)
{
  const Communicator communicator(MPI_COMM_WORLD);
  std::vector<Point> ceiling;
  for (int i = 30; i >= 0; --i)
    ceiling.push_back({i * i / 900., 1, 0});

  const auto faces   = scatter(ceiling, communicator);
  double     n_faces = 0;
  for (const Stretch &stretch : follow_wall(faces, communicator))
    for (const auto &[face, distance, tangent] : stretch.steps)
      {
        EXPECT_NEAR(distance, faces[face].center[0], 1e-14);
        EXPECT_NEAR(tangent[0], 1, 1e-14);
        ++n_faces;
      }
  EXPECT_EQ(communicator.sum(n_faces), 30);
}

TEST(ParallelWallPath, ALoopRunsClockwiseFromItsLeftmostPoint)
{
  const Communicator communicator(MPI_COMM_WORLD);
  const auto         faces = scatter(circle(64), communicator);
  for (const Stretch &stretch : follow_wall(faces, communicator))
    for (const auto &step : stretch.steps)
      EXPECT_NEAR(step.distance / faces[step.face].area,
                  64 * angle_of(faces[step.face].center) / (2 * pi), 1e-12);
}

TEST(ParallelWallPath, FindsWhereTheFlowLeavesACylinderAndMeetsIt)
{
  const Communicator  communicator(MPI_COMM_WORLD);
  const auto          faces = scatter(circle(256), communicator);
  std::vector<double> shear(faces.size());
  std::ranges::transform(faces, shear.begin(), [](const BoundaryFace &face) {
    return face.center[1] * (0.6 - face.center[0]);
  });

  const auto found =
    find_reversals(faces, follow_wall(faces, communicator), shear, 0, communicator);
  if (!communicator.is_root())
    return;
  const std::array<Point, 3> expected = {{{0.6, 0.8, 0}, {1, 0, 0}, {0.6, -0.8, 0}}};
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t i = 0; i < found.size(); ++i)
    {
      EXPECT_LT(length(found[i].point - expected[i]), 5e-4);
      EXPECT_EQ(found[i].is_separation, i != 1);
    }
}
