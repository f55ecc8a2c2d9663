#include <relaxflow/internal/equations/navier_stokes.h>
#include <relaxflow/internal/flux/split_grp.h>

#include <Eigen/Core>
#include <gtest/gtest.h>

#include <random>

namespace relaxflow::internal
{
  namespace
  {
    using Law = NavierStokes<2>;
    using Eigen::Matrix2d;
    using Eigen::Vector2d;

    Direction<Law>
    packed(const Vector2d &vector)
    {
      return {{Pack(vector[0]), Pack(vector[1])}};
    }

    /// The field x . H x / 2 in the parallelogram whose edges are the columns of @p edges.
    FaceView<Law>
    view_of(const Matrix2d &hessian, const Vector2d &center, const Matrix2d &edges)
    {
      FaceView<Law> view{};
      view.mean[0] =
        center.dot(hessian * center) / 2 + (edges.transpose() * hessian * edges).trace() / 24;
      for (int d = 0; d < 2; ++d)
        view.gradient[d][0] = (hessian * center)[d];
      return view;
    }

    /// The side lies on y = 0, with its center at the origin, where the field's gradient vanishes.
    TEST(HangingSide, HasTheExactNormalDerivativeOfAQuadraticField)
    {
      std::mt19937                   random(3);
      std::uniform_real_distribution uniform(-1., 1.);
      for (int sample = 0; sample < 100; ++sample)
        {
          const double   mixed = uniform(random);
          const Matrix2d hessian{{uniform(random), mixed}, {mixed, uniform(random)}};
          const Matrix2d edges{{3 + 2 * uniform(random), uniform(random)}, {0, 1}};
          const Vector2d normal(0, 1), across = edges.col(1);

          double sum = 0;
          for (const double place : {-0.25, 0.25})
            {
              const Vector2d       along = place * edges.col(0);
              const Diffusion<Law> face  = diffusion_between(
                 view_of(hessian, -across / 2, edges),
                 view_of(hessian, along + across / 4, edges / 2),
                 HangingSpan<Law>{packed(across / 2), packed(along), packed(across / 4)},
                 packed(normal));
              sum += lane(face.gradient.whole(packed(normal))[1][0], 0);
            }
          EXPECT_NEAR(sum, 0, 1e-14);
        }
    }
  } // namespace
} // namespace relaxflow::internal
