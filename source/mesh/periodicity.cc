#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/mesh/face_matching.h>
#include <relaxflow/internal/mesh/periodicity.h>

#include <deal.II/grid/grid_tools.h>

namespace relaxflow::internal
{
  namespace
  {
    using matching::CellIterator, matching::Match, matching::Side, matching::Sides;

    /// Refines as another manifold does at a translation's distance.
    template <int dim>
    class ShiftedManifold : public dealii::Manifold<dim>
    {
    public:
      ShiftedManifold(const dealii::Manifold<dim> &original, const dealii::Tensor<1, dim> &shift)
        : original(original.clone())
        , shift(shift)
      {
      }

      [[nodiscard]] std::unique_ptr<dealii::Manifold<dim>>
      clone() const override
      {
        return std::make_unique<ShiftedManifold>(*original, shift);
      }

      [[nodiscard]] dealii::Point<dim>
      get_new_point(const dealii::ArrayView<const dealii::Point<dim>> &points,
                    const dealii::ArrayView<const double>             &weights) const override
      {
        std::vector<dealii::Point<dim>> shifted(points.begin(), points.end());
        for (dealii::Point<dim> &point : shifted)
          point -= shift;
        return original->get_new_point(shifted, weights) + shift;
      }

    private:
      std::unique_ptr<dealii::Manifold<dim>> original;
      dealii::Tensor<1, dim>                 shift;
    };

    /// Curves were fitted to each side on its own, but both must be refined alike. Those that the
    /// sides share stay, unless @p have_moved says that vertices are no longer where they were.
    template <int dim>
    void
    copy_curvature(const Match<dim>           &match,
                   const bool                  have_moved,
                   dealii::Triangulation<dim> &triangulation)
    {
      constexpr auto flat = dealii::numbers::flat_manifold_id;

      dealii::types::manifold_id next_id = 0;
      for (const auto id : triangulation.get_manifold_ids())
        next_id = id == flat ? next_id : id + 1;

      std::map<dealii::types::manifold_id, dealii::types::manifold_id> copies = {{flat, flat}};
      const auto copy = [&](const auto &from, const auto &to) {
        if (!have_moved && from->manifold_id() == to->manifold_id())
          return;
        const auto [entry, is_new] = copies.try_emplace(from->manifold_id(), next_id);
        if (is_new)
          triangulation.set_manifold(next_id++,
                                     ShiftedManifold<dim>(from->get_manifold(), match.translation));
        to->set_manifold_id(entry->second);
      };

      for (std::size_t i = 0; i < match.lower.size(); ++i)
        {
          const auto from = match.lower[i].face(), to = match.upper[i].face();
          copy(from, to);
          if constexpr (dim == 3)
            for (const unsigned int a : from->line_indices())
              for (const unsigned int b : to->line_indices())
                if (to->line(b)->center().distance(from->line(a)->center() + match.translation) <
                    match.lower[i].tolerance)
                  copy(from->line(a), to->line(b));
        }
    }

    template <int dim>
    class Joiner
    {
    public:
      Joiner(dealii::Triangulation<dim> &triangulation,
             const BoundaryNames        &names,
             const Section              &section)
        : triangulation(triangulation)
        , names(names)
        , section(section)
      {
      }

      void
      join_pair(const std::array<std::string, 2> &pair)
      {
        const std::string entry = "Periodic pairs";
        const auto match = try_to_match(sides_named(pair[0], entry), sides_named(pair[1], entry));
        section.require(match.has_value(), entry,
                        "the faces of " + in_quotes(pair[1]) + " are not those of " +
                          in_quotes(pair[0]) +
                          " moved by one translation (in Gmsh, make them Periodic)");
        join(*match, entry);
      }

      void
      join_along(const unsigned int axis)
      {
        const std::vector<Match<dim>> matches = matches_along(axis);
        section.require(!matches.empty(), "Periodic",
                        std::string("the mesh's two ends in ") + "xyz"[axis] +
                          " must be planes or named boundaries whose faces match one to one under "
                          "a translation (in Gmsh, make them Periodic)");
        for (const Match<dim> &match : matches)
          join(match, "Periodic");
      }

      std::vector<dealii::GridTools::PeriodicFacePair<CellIterator<dim>>> pairs;

    private:
      /// The faces that are not yet joined and meet a condition.
      template <typename Condition>
      [[nodiscard]] Sides<dim>
      sides_where(const Condition &condition) const
      {
        Sides<dim> sides;
        for (const auto &cell : triangulation.cell_iterators_on_level(0))
          for (const unsigned int number : cell->face_indices())
            if (cell->at_boundary(number) && cell->face(number)->boundary_id() < last_id)
              if (const Side<dim> side(cell, number); condition(side))
                sides.push_back(side);
        return sides;
      }

      [[nodiscard]] Sides<dim>
      sides_with_id(const unsigned int id) const
      {
        return sides_where([&](const Side<dim> &side) { return side.face()->boundary_id() == id; });
      }

      [[nodiscard]] Sides<dim>
      sides_named(const std::string &name, const std::string &entry) const
      {
        std::vector<std::string> known;
        for (const auto &[id, other] : names)
          if (same_name(name, known.emplace_back(other)))
            return sides_with_id(id);
        section.require(false, entry,
                        "the mesh has no boundary " + in_quotes(name) + ". " +
                          suggestion(name, known));
        return {};
      }

      /// The planes at the two ends of the axis or else, of the named boundaries that match, those
      /// whose translation is nearest to the axis.
      [[nodiscard]] std::vector<Match<dim>>
      matches_along(const unsigned int axis) const
      {
        const dealii::BoundingBox<dim> box(triangulation.get_vertices());
        const auto                     plane_at = [&](const double position) {
          return sides_where([&](const Side<dim> &side) {
            return std::abs(side.center[axis] - position) < side.tolerance;
          });
        };
        if (const auto planes =
              try_to_match(plane_at(box.lower_bound(axis)), plane_at(box.upper_bound(axis))))
          return {*planes};

        std::vector<Match<dim>> matches = matches_of_names(axis);
        const auto              cosine  = [&](const Match<dim> &match) {
          return match.translation[axis] / match.translation.norm();
        };
        std::erase_if(matches, [&](const auto &match) { return !(cosine(match) > 0.5); });
        if (!matches.empty())
          {
            const auto best = std::ranges::max_element(matches, {}, cosine)->translation;
            std::erase_if(matches, [&](const Match<dim> &match) {
              return (match.translation - best).norm() > match.lower[0].tolerance;
            });
          }
        return matches;
      }

      /// One name may also cover both sides, which then face opposite ways along the axis.
      [[nodiscard]] std::vector<Match<dim>>
      matches_of_names(const unsigned int axis) const
      {
        std::vector<Sides<dim>> groups;
        for (const auto &name : names)
          groups.push_back(sides_with_id(name.first));

        std::vector<Match<dim>> matches;
        for (const Sides<dim> &first : groups)
          for (const Sides<dim> &second : groups)
            {
              std::array<Sides<dim>, 2> halves;
              if (&first == &second)
                for (const Side<dim> &side : first)
                  halves[side.normal[axis] > 0 ? 1 : 0].push_back(side);
              if (const auto match = &first == &second ? try_to_match(halves[0], halves[1])
                                                       : try_to_match(first, second))
                matches.push_back(*match);
            }
        return matches;
      }

      void
      join(const Match<dim> &match, const std::string &entry)
      {
        bool have_moved = false;
        for (const auto &[lower, upper] : match.vertices)
          if (const dealii::Point<dim> image = *lower + match.translation;
              image.distance(*upper) > 1e-15 * (lower->norm() + upper->norm()))
            {
              *upper     = image;
              have_moved = true;
            }
        if constexpr (dim > 1)
          copy_curvature(match, have_moved, triangulation);

        last_id -= 2;
        dealii::Tensor<1, dim> most_grazing;
        for (std::size_t i = 0; i < match.lower.size(); ++i)
          {
            match.lower[i].face()->set_boundary_id(last_id);
            match.upper[i].face()->set_boundary_id(last_id + 1);
            for (unsigned int d = 0; d < dim; ++d)
              most_grazing[d] = std::max(most_grazing[d], 1 - std::abs(match.lower[i].normal[d]));
          }

        // deal.II finds how the faces are turned. It compares them as seen along one axis.
        unsigned int view = 0;
        for (unsigned int d = 1; d < dim; ++d)
          view = most_grazing[d] < most_grazing[view] ? d : view;
        decltype(pairs) found;
        try
          {
            dealii::GridTools::collect_periodic_faces(triangulation, last_id, last_id + 1, view,
                                                      found, match.translation);
          }
        catch (const dealii::ExceptionBase &)
          {
            found.clear();
          }

        const auto is_right = [&](const auto &pair) {
          const Side<dim> a(pair.cell[0], pair.face_idx[0]), b(pair.cell[1], pair.face_idx[1]);
          return b.center.distance(a.center + match.translation) < a.tolerance;
        };
        section.require(found.size() == match.lower.size() && std::ranges::all_of(found, is_right),
                        entry,
                        "the faces match, but deal.II cannot pair them. Give each straight part of "
                        "these sides a name of its own, and list them in Periodic pairs");
        pairs.insert(pairs.end(), found.begin(), found.end());
      }

      dealii::Triangulation<dim> &triangulation;
      const BoundaryNames        &names;
      Section                     section;

      /// The joined faces get the highest boundary ids, from this one on.
      unsigned int last_id = dealii::numbers::internal_face_boundary_id - 2;
    };
  } // namespace

  template <int dim>
  void
  join_periodic_sides(dealii::Triangulation<dim, dim> &triangulation,
                      const BoundaryNames             &names,
                      const MeshSettings              &settings)
  {
    Joiner<dim> joiner(triangulation, names, settings.section);
    for (const auto &pair : settings.periodic_pairs)
      joiner.join_pair(pair);
    for (unsigned int axis = 0; axis < dim; ++axis)
      if (settings.is_periodic[axis])
        joiner.join_along(axis);
    if (!joiner.pairs.empty())
      triangulation.add_periodicity(joiner.pairs);
  }

  template void
  join_periodic_sides(dealii::Triangulation<1> &, const BoundaryNames &, const MeshSettings &);
  template void
  join_periodic_sides(dealii::Triangulation<2> &, const BoundaryNames &, const MeshSettings &);
  template void
  join_periodic_sides(dealii::Triangulation<3> &, const BoundaryNames &, const MeshSettings &);
} // namespace relaxflow::internal
