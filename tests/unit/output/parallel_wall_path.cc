#include <relaxflow/internal/output/reversals.h>
#include <relaxflow/internal/output/state.h>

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

  using enum Reversal::Kind;

  /// For a stream along x.
  void
  expect_reversals(const std::vector<Point>                   &vertices,
                   const std::function<double(const Point &)> &shear,
                   const std::function<double(const Point &)> &pressure_coefficient,
                   const std::vector<Reversal>                &expected)
  {
    const Communicator communicator(MPI_COMM_WORLD);
    const auto         faces = scatter(vertices, communicator);
    WallFlow           flow{{}, {}, 0, {1, 0, 0}};
    for (const BoundaryFace &face : faces)
      {
        flow.shear.push_back(shear(face.center));
        flow.pressure_coefficient.push_back(pressure_coefficient(face.center));
      }

    const auto found = find_reversals(faces, follow_wall(faces, communicator), flow, communicator);
    if (!communicator.is_root())
      return;
    ASSERT_EQ(found.size(), expected.size());
    for (std::size_t i = 0; i < found.size(); ++i)
      {
        EXPECT_LT(length(found[i].point - expected[i].point), 5e-4) << i;
        EXPECT_EQ(found[i].kind, expected[i].kind) << i;
      }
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

TEST(ParallelWallPath, EachSideOfAThinPlateIsAPath)
{
  const Communicator communicator(MPI_COMM_WORLD);
  std::vector<Point> plate;
  for (int i = -20; i <= 20; ++i)
    plate.push_back({1 - std::abs(i) / 20., 0, 0});

  const auto faces = scatter(plate, communicator);
  for (const Stretch &stretch : follow_wall(faces, communicator))
    for (const auto &[face, distance, tangent] : stretch.steps)
      {
        const bool is_lower = faces[face].normal[1] > 0;
        EXPECT_EQ(stretch.piece, is_lower ? 1U : 0U);
        EXPECT_NEAR(distance, faces[face].center[0] + (is_lower ? 1 : 0), 1e-14);
        EXPECT_NEAR(tangent[0], 1, 1e-14);
      }
}

TEST(ParallelWallPath, ACylinderHasTwoStagnationPointsAndNoReattachment)
{
  expect_reversals(
    circle(256), [](const Point &x) { return x[1] * (0.6 - x[0]); },
    [](const Point &x) { return -x[0]; },
    {{{-1, 0, 0}, stagnation},
     {{0.6, 0.8, 0}, separation},
     {{1, 0, 0}, stagnation},
     {{0.6, -0.8, 0}, separation}});
}

TEST(ParallelWallPath, AStagnationPointUnderTheNoseIsToldFromTheEndOfABubble)
{
  const auto shear = [](const Point &x) {
    return x[1] > 0 ? (x[0] + 0.8) * x[0] / 1.8 : (-0.6 - x[0]) / 1.6;
  };
  expect_reversals(circle(512), shear, [](const Point &x) { return -x[1]; },
                   {{{-0.8, 0.6, 0}, separation},
                    {{0, 1, 0}, reattachment},
                    {{1, 0, 0}, stagnation},
                    {{-0.6, -0.8, 0}, stagnation}});
}

TEST(ParallelWallPath, AJetStagnatesOnAFloorAndALayerReattaches)
{
  std::vector<Point> floor;
  for (int i = 0; i <= 50; ++i)
    floor.push_back({i / 50., 0, 0});
  const auto shear = [](const Point &x) {
    return x[0] - 0.3;
  };
  expect_reversals(floor, shear, [&](const Point &x) { return 1 - shear(x) * shear(x); },
                   {{{0.3, 0, 0}, stagnation}});
  expect_reversals(floor, shear, [](const Point &x) { return x[0]; },
                   {{{0.3, 0, 0}, reattachment}});
}
