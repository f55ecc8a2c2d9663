#include <relaxflow/internal/output/state.h>
#include <relaxflow/internal/output/wall_path.h>

#include <algorithm>
#include <numeric>
#include <optional>

namespace relaxflow::internal
{
  namespace
  {
    /// A face, or a row of faces, walked with the fluid on the left.
    struct Segment
    {
      Point  start;
      Point  end;
      double length;
      double tolerance; ///< How far from its end the next may start.
    };

    using Chain = std::vector<std::size_t>;

    /// The tilts settle ties between points that lie above each other.
    constexpr Point rightwards   = {1, -1e-6, 0};
    constexpr Point right_or_up  = {1, 1e-6, 0};
    constexpr Point any_diagonal = {0.8191, 0.5736, 0};

    Point
    tangent_of(const BoundaryFace &face)
    {
      return {-face.normal[1], face.normal[0], 0};
    }

    /// The indices of the segments, sorted by how far their starts lie along @p direction.
    Chain
    sorted_along(const Point &direction, const std::vector<Segment> &segments)
    {
      Chain order(segments.size());
      std::iota(order.begin(), order.end(), 0);
      std::ranges::sort(order, {}, [&](const auto i) { return dot(direction, segments[i].start); });
      return order;
    }

    std::vector<std::optional<std::size_t>>
    find_successors(const std::vector<Segment> &segments)
    {
      const Chain order = sorted_along(any_diagonal, segments);
      const auto  key   = [&](const std::size_t i) {
        return dot(any_diagonal, segments[i].start);
      };

      std::vector<std::optional<std::size_t>> successors(segments.size());
      for (std::size_t i = 0; i < segments.size(); ++i)
        {
          const double end       = dot(any_diagonal, segments[i].end);
          const double tolerance = segments[i].tolerance;
          for (auto next = std::ranges::lower_bound(order, end - tolerance, {}, key);
               next != order.end() && key(*next) <= end + tolerance; ++next)
            if (length(segments[*next].start - segments[i].end) <= tolerance)
              successors[i] = *next;
        }
      return successors;
    }

    /// Links segments end to start: first the open chains, then the loops, from the left.
    std::vector<Chain>
    link_up(const std::vector<Segment>                    &segments,
            const std::vector<std::optional<std::size_t>> &next)
    {
      std::vector<bool> follows_another(segments.size());
      for (const auto &successor : next)
        if (successor)
          follows_another[*successor] = true;

      Chain starts = sorted_along(rightwards, segments);
      std::stable_partition(starts.begin(), starts.end(),
                            [&](const auto i) { return !follows_another[i]; });

      std::vector<Chain> chains;
      std::vector<bool>  is_used(segments.size());
      for (const std::size_t start : starts)
        {
          if (!is_used[start])
            chains.emplace_back();
          for (std::optional i = start; i && !is_used[*i]; i = next[*i])
            {
              is_used[*i] = true;
              chains.back().push_back(*i);
            }
        }
      return chains;
    }

    /// Chains of this process's faces. They break wherever a loop might have to start.
    std::vector<Chain>
    link_up_locally(const std::span<const BoundaryFace> faces, std::vector<Segment> &joined)
    {
      std::vector<Segment> segments;
      for (const BoundaryFace &face : faces)
        segments.push_back({face.center - face.area / 2 * tangent_of(face),
                            face.center + face.area / 2 * tangent_of(face), face.area,
                            1e-5 * face.area});

      auto next = find_successors(segments);
      for (std::size_t i = 0; i < faces.size(); ++i)
        if (next[i] && dot(rightwards, tangent_of(faces[i])) <= 0 &&
            dot(rightwards, tangent_of(faces[*next[i]])) > 0)
          next[i].reset();

      std::vector<Chain> chains = link_up(segments, next);
      for (const Chain &chain : chains)
        {
          const Segment &last = segments[chain.back()];
          joined.push_back({segments[chain.front()].start, last.end, 0, last.tolerance});
          for (const std::size_t face : chain)
            joined.back().length += faces[face].area;
        }
      return chains;
    }

    /// The segments of all processes, and the index of this one's first.
    std::pair<std::vector<Segment>, std::size_t>
    share(const std::vector<Segment> &mine, const Communicator &communicator)
    {
      std::vector<double> counts(communicator.size());
      counts[communicator.rank()] = static_cast<double>(mine.size());
      communicator.sum(counts);
      const auto sum_up_to = [&](const unsigned int rank) {
        return static_cast<std::size_t>(std::reduce(counts.begin(), counts.begin() + rank));
      };

      std::vector<Segment> all(sum_up_to(communicator.size()));
      const std::size_t    first = sum_up_to(communicator.rank());
      std::ranges::copy(mine, all.begin() + first);
      MPI_Allreduce(MPI_IN_PLACE, all.data(), all.size() * sizeof(Segment), MPI_BYTE, MPI_BOR,
                    communicator.get());
      return {all, first};
    }

    std::vector<Stretch::Step>
    walk(const std::span<const BoundaryFace> faces,
         Chain                               chain,
         double                              distance,
         const bool                          is_backwards)
    {
      if (is_backwards)
        std::ranges::reverse(chain);

      std::vector<Stretch::Step> steps;
      for (const std::size_t face : chain)
        {
          steps.push_back({face, distance + faces[face].area / 2,
                           (is_backwards ? -1 : 1) * tangent_of(faces[face])});
          distance += faces[face].area;
        }
      return steps;
    }
  } // namespace

  std::vector<Stretch>
  follow_wall(const std::span<const BoundaryFace> faces, const Communicator &communicator)
  {
    std::vector<Segment>     mine;
    const std::vector<Chain> local_chains = link_up_locally(faces, mine);
    const auto [all, first]               = share(mine, communicator);
    const auto         next               = find_successors(all);
    std::vector<Chain> pieces             = link_up(all, next);

    std::vector<Stretch> stretches;
    std::size_t          position = 0;
    double               distance = 0;
    for (std::size_t piece = 0; piece < pieces.size(); ++piece)
      {
        Chain     &chain = pieces[piece];
        const bool is_backwards =
          !next[chain.back()] &&
          dot(right_or_up, all[chain.back()].end - all[chain.front()].start) < 0;
        if (is_backwards)
          std::ranges::reverse(chain);

        for (const std::size_t i : chain)
          {
            if (i >= first && i < first + mine.size())
              stretches.push_back(
                {position, piece, walk(faces, local_chains[i - first], distance, is_backwards)});
            ++position;
            distance += all[i].length;
          }
      }
    return stretches;
  }

  std::vector<Reversal>
  find_reversals(const std::span<const BoundaryFace> faces,
                 const std::vector<Stretch>         &stretches,
                 const std::span<const double>       shear,
                 const double                        noise,
                 const Communicator                 &communicator)
  {
    // Only the first and the last face of each run of one sign are sent.
    std::vector<double> sent;
    for (const Stretch &stretch : stretches)
      {
        auto steps = stretch.steps;
        std::erase_if(steps, [&](const auto &step) { return std::abs(shear[step.face]) <= noise; });
        const auto sign = [&](const std::size_t i) {
          return shear[steps[i].face] > 0;
        };
        for (std::size_t i = 0; i < steps.size(); ++i)
          if (i == 0 || i + 1 == steps.size() || sign(i - 1) != sign(i) || sign(i) != sign(i + 1))
            sent.insert(sent.end(), {steps[i].distance, static_cast<double>(stretch.piece),
                                     shear[steps[i].face], faces[steps[i].face].center[0],
                                     faces[steps[i].face].center[1]});
      }

    struct Sample
    {
      double distance;
      double piece;
      double shear;
      Point  point;
    };
    const std::vector<double> all = communicator.gather(sent);
    std::vector<Sample>       samples;
    for (std::size_t i = 0; i < all.size(); i += 5)
      samples.push_back({all[i], all[i + 1], all[i + 2], {all[i + 3], all[i + 4], 0}});
    std::ranges::sort(samples, {}, &Sample::distance);

    std::vector<Reversal> reversals;
    for (std::size_t i = 0; i + 1 < samples.size(); ++i)
      {
        const Sample &a = samples[i];
        const Sample &b = samples[i + 1];
        if (a.piece == b.piece && (a.shear > 0) != (b.shear > 0))
          reversals.push_back(
            {a.point + a.shear / (a.shear - b.shear) * (b.point - a.point), a.shear > 0});
      }
    return reversals;
  }
} // namespace relaxflow::internal
