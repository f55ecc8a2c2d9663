#include <relaxflow/internal/base/distributed_list.h>
#include <relaxflow/internal/output/state.h>
#include <relaxflow/internal/output/wall_path.h>

#include <algorithm>
#include <numbers>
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
      Point  first_tangent;
      Point  last_tangent;
      double turning = 0; ///< The angle by which it turns left, from its first face to its last.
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

    /// The angle by which a path turns left.
    double
    turn(const Point &before, const Point &after)
    {
      return std::atan2(cross(before, after)[2], dot(before, after));
    }

    /// Where a plate of no thickness makes several segments start at one point, the path keeps to
    /// its side by turning as far left as it can. It never turns back onto the other side.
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
          double       leftmost  = -0.998 * std::numbers::pi;
          for (auto next = std::ranges::lower_bound(order, end - tolerance, {}, key);
               next != order.end() && key(*next) <= end + tolerance; ++next)
            if (const double angle = turn(segments[i].last_tangent, segments[*next].first_tangent);
                length(segments[*next].start - segments[i].end) <= tolerance && angle > leftmost &&
                angle < 0.95 * std::numbers::pi)
              {
                successors[i] = *next;
                leftmost      = angle;
              }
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

    Segment
    concatenate(const Chain &chain, const std::vector<Segment> &segments)
    {
      Segment whole = segments[chain.front()];
      for (const std::size_t i : std::span(chain).subspan(1))
        {
          const Segment &next = segments[i];
          whole.turning += turn(whole.last_tangent, next.first_tangent) + next.turning;
          whole.length += next.length;
          whole.end          = next.end;
          whole.tolerance    = next.tolerance;
          whole.last_tangent = next.last_tangent;
        }
      return whole;
    }

    /// Chains of this process's faces. They break wherever a loop might have to start.
    std::vector<Chain>
    link_up_locally(const std::span<const BoundaryFace> faces, std::vector<Segment> &joined)
    {
      std::vector<Segment> segments;
      for (const BoundaryFace &face : faces)
        segments.push_back({face.center - face.area / 2 * tangent_of(face),
                            face.center + face.area / 2 * tangent_of(face), face.area,
                            1e-5 * face.area, tangent_of(face), tangent_of(face)});

      auto next = find_successors(segments);
      for (std::size_t i = 0; i < faces.size(); ++i)
        if (next[i] && dot(rightwards, tangent_of(faces[i])) <= 0 &&
            dot(rightwards, tangent_of(faces[*next[i]])) > 0)
          next[i].reset();

      std::vector<Chain> chains = link_up(segments, next);
      for (const Chain &chain : chains)
        joined.push_back(concatenate(chain, segments));
      return chains;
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
    const auto [all, first]               = whole_list(mine, communicator);
    const auto         next               = find_successors(all);
    std::vector<Chain> pieces             = link_up(all, next);

    std::vector<Stretch> stretches;
    std::size_t          position = 0;
    double               distance = 0;
    for (std::size_t piece = 0; piece < pieces.size(); ++piece)
      {
        Chain        &chain        = pieces[piece];
        const Segment whole        = concatenate(chain, all);
        const bool    is_loop      = next[chain.back()].has_value();
        const bool    is_backwards = !is_loop && dot(right_or_up, whole.end - whole.start) < 0;
        if (is_backwards)
          std::ranges::reverse(chain);

        for (const std::size_t i : chain)
          {
            if (i >= first && i < first + mine.size())
              stretches.push_back({position, piece, is_loop && whole.turning < 0,
                                   walk(faces, local_chains[i - first], distance, is_backwards)});
            ++position;
            distance += all[i].length;
          }
      }
    return stretches;
  }
} // namespace relaxflow::internal
