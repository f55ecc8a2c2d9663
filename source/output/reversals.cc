#include <relaxflow/internal/output/reversals.h>
#include <relaxflow/internal/output/state.h>

#include <algorithm>
#include <bit>
#include <cstring>

namespace relaxflow::internal
{
  namespace
  {
    /// A face whose shear has a sign. It consists of doubles, and is sent as such.
    struct Sample
    {
      double distance;
      double piece;
      double is_body; ///< Whether the piece is a loop with the fluid outside.
      double shear;
      double cp;
      Point  point;
      Point  tangent;
    };

    /// On the first process and in order, the first and the last face of each run of one sign.
    std::vector<Sample>
    gather_ends_of_runs(const std::span<const BoundaryFace> faces,
                        const std::vector<Stretch>         &stretches,
                        const WallFlow                     &flow,
                        const Communicator                 &communicator)
    {
      std::vector<double> sent;
      for (const Stretch &stretch : stretches)
        {
          auto steps = stretch.steps;
          std::erase_if(steps,
                        [&](auto &step) { return std::abs(flow.shear[step.face]) <= flow.noise; });
          const auto sign = [&](const std::size_t i) {
            return flow.shear[steps[i].face] > 0;
          };
          for (std::size_t i = 0; i < steps.size(); ++i)
            if (i == 0 || i + 1 == steps.size() || sign(i - 1) != sign(i) || sign(i) != sign(i + 1))
              {
                const auto &[face, distance, tangent] = steps[i];
                const auto values =
                  std::bit_cast<std::array<double, sizeof(Sample) / sizeof(double)>>(
                    Sample{distance, static_cast<double>(stretch.piece), stretch.is_body ? 1. : 0.,
                           flow.shear[face], flow.pressure_coefficient[face], faces[face].center,
                           tangent});
                sent.insert(sent.end(), values.begin(), values.end());
              }
        }

      const std::vector<double> all = communicator.gather(sent);
      std::vector<Sample>       samples(all.size() * sizeof(double) / sizeof(Sample));
      if (!all.empty())
        std::memcpy(samples.data(), all.data(), all.size() * sizeof(double));
      std::ranges::sort(samples, {}, &Sample::distance);
      return samples;
    }

    /// A change of sign between two samples.
    struct Zero
    {
      Zero(const Sample &a, const Sample &b)
        : point(a.point + a.shear / (a.shear - b.shear) * (b.point - a.point))
        , tangent(0.5 * (a.tangent + b.tangent))
        , cp(std::max(a.cp, b.cp))
        , diverges(b.shear > 0)
      {
      }

      Point  point;
      Point  tangent; ///< Short at a sharp edge.
      double cp;
      bool   diverges;
    };

    /// On a body, the stream divides where the pressure is highest. Other zeros are stagnation
    /// points where the wall stands across the stream or ends in an edge, as at a cylinder's back
    /// or a trailing edge: no boundary layer can leave the wall or return to it there.
    bool
    is_stagnation_on_body(const Zero &zero, const std::vector<Zero> &all, const Point &stream)
    {
      const auto exceeds = [&](const Zero &other) {
        return other.diverges && other.cp > zero.cp;
      };
      return std::abs(dot(zero.tangent, stream)) < 0.2 ||
             (zero.diverges && std::ranges::none_of(all, exceeds));
    }

    /// On other walls, a stagnation point has the highest pressure, and about that of the stream
    /// at rest: cp is 1 in slow flow and below 2 in any. A reattaching layer recovers far less.
    bool
    is_stagnation_on_wall(const Zero &zero, const double highest_cp)
    {
      return zero.diverges && zero.cp > std::max(0.8, 0.9 * highest_cp) && zero.cp < 2;
    }

    void
    add_reversals(const std::span<const Sample> piece,
                  const Point                  &stream,
                  const double                  highest_cp,
                  std::vector<Reversal>        &reversals)
    {
      const bool        is_body = piece.front().is_body != 0;
      std::vector<Zero> zeros;
      for (std::size_t i = is_body ? 0 : 1; i < piece.size(); ++i)
        if (const Sample &before = i == 0 ? piece.back() : piece[i - 1];
            (before.shear > 0) != (piece[i].shear > 0))
          zeros.emplace_back(before, piece[i]);

      using enum Reversal::Kind;
      for (const Zero &zero : zeros)
        if (is_body ? is_stagnation_on_body(zero, zeros, stream)
                    : is_stagnation_on_wall(zero, highest_cp))
          reversals.push_back({zero.point, stagnation});
        else
          reversals.push_back({zero.point, zero.diverges ? reattachment : separation});
    }
  } // namespace

  std::vector<Reversal>
  find_reversals(const std::span<const BoundaryFace> faces,
                 const std::vector<Stretch>         &stretches,
                 const WallFlow                     &flow,
                 const Communicator                 &communicator)
  {
    const std::vector<Sample> samples = gather_ends_of_runs(faces, stretches, flow, communicator);
    const double              highest_cp =
      communicator.max(faces.empty() ? -HUGE_VAL : std::ranges::max(flow.pressure_coefficient));

    std::vector<Reversal> reversals;
    for (auto first = samples.begin(); first != samples.end();)
      {
        const auto last = std::find_if(first, samples.end(),
                                       [&](const Sample &s) { return s.piece != first->piece; });
        add_reversals({first, last}, flow.stream, highest_cp, reversals);
        first = last;
      }
    return reversals;
  }
} // namespace relaxflow::internal
