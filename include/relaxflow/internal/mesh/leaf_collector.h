#pragma once

#include <relaxflow/internal/mesh/geometry.h>

#include <deal.II/base/partitioner.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>

#include <numeric>
#include <unordered_set>

namespace relaxflow::internal
{
  /// Reads Leaves off a triangulation, and finds who exchanges which cells. Collective.
  template <int dim>
  class LeafCollector
  {
  public:
    using Partitioner = dealii::Utilities::MPI::Partitioner;

    explicit LeafCollector(const dealii::parallel::TriangulationBase<dim> &triangulation)
      : triangulation(triangulation)
      , communicator(triangulation.get_communicator())
    {
      leaves.dimension = dim;
      leaves.n_global  = triangulation.n_global_active_cells();
      for (const auto &vertex : triangulation.get_vertices())
        leaves.vertices.push_back(to_point(vertex));
      leaves.representatives.resize(leaves.vertices.size());
      std::iota(leaves.representatives.begin(), leaves.representatives.end(), 0);

      if constexpr (dim == 1)
        collect_line();
      else
        collect_forest();
    }

    Leaves                             leaves;
    std::shared_ptr<const Partitioner> partitioner;
    std::vector<std::uint32_t>         sent_cells; ///< In the partitioner's order.

    /// In 1-D, the cells of all processes from left to right.
    std::vector<std::array<int, 2>> whole_line;

  private:
    using Iterator = typename dealii::Triangulation<dim>::cell_iterator;

    static constexpr unsigned int n_corners = 1U << dim;

    static Point
    to_point(const dealii::Tensor<1, dim> &vector)
    {
      Point point{};
      for (unsigned int d = 0; d < dim; ++d)
        point[d] = vector[d];
      return point;
    }

    [[nodiscard]] Iterator
    iterator(const std::array<int, 2> &handle) const
    {
      return Iterator(&triangulation, handle[0], handle[1]);
    }

    template <typename Visitor>
    static void
    visit_leaves(const Iterator &cell, const CellKey &key, const Visitor &visitor)
    {
      if (!cell->has_children())
        return visitor(cell, key);
      for (unsigned int child = 0; child < n_corners; ++child)
        visit_leaves(cell->child(child), key.child(dim, child), visitor);
    }

    std::uint32_t
    add(const Iterator &cell, const CellKey &key)
    {
      leaves.keys.push_back(key);
      leaves.handles.push_back({cell->level(), cell->index()});
      for (unsigned int corner = 0; corner < n_corners; ++corner)
        leaves.corners.push_back(cell->vertex_index(corner));
      return leaves.keys.size() - 1;
    }

    /// In 1-D each process takes a stretch of the line, so that families stay together.
    void
    collect_line()
    {
      std::vector<Iterator> roots;
      for (const auto &root : triangulation.cell_iterators_on_level(0))
        roots.push_back(root);
      std::ranges::sort(roots, {}, [](const Iterator &root) { return root->vertex(0)[0]; });

      std::vector<CellKey> keys;
      for (std::uint32_t tree = 0; tree < roots.size(); ++tree)
        visit_leaves(roots[tree], {tree, 0, 0}, [&](const Iterator &cell, const CellKey &key) {
          whole_line.push_back({cell->level(), cell->index()});
          keys.push_back(key);
        });

      const auto start_of = [&](const std::size_t rank) {
        const std::size_t start = keys.size() * rank / communicator.size();
        return start > 0 && begins_with_family(std::span(keys).subspan(start - 1), 1) ? start - 1
                                                                                      : start;
      };
      link_line(keys, start_of(communicator.rank()), start_of(communicator.rank() + 1));
      leaves.is_cartesian = true;
    }

    void
    link_line(const std::vector<CellKey> &keys, const std::size_t begin, const std::size_t end)
    {
      const std::size_t n           = keys.size();
      const bool        is_periodic = !triangulation.get_periodic_face_map().empty();
      const auto        neighbor    = [&](const std::size_t cell, const unsigned int side) {
        const bool is_end = iterator(whole_line[cell])->at_boundary(side);
        return is_end && !is_periodic ? n : (cell + n - 1 + 2 * side) % n;
      };

      dealii::IndexSet owned(n);
      dealii::IndexSet ghosts(n);
      owned.add_range(begin, end);
      if (begin < end)
        for (const std::size_t cell : {neighbor(begin, 0), neighbor(end - 1, 1)})
          if (cell < n && !owned.is_element(cell))
            ghosts.add_index(cell);
      partitioner = std::make_shared<Partitioner>(owned, ghosts, communicator.get());

      for (const dealii::IndexSet *cells : {&owned, &ghosts})
        for (const auto cell : *cells)
          add(iterator(whole_line[cell]), keys[cell]);
      leaves.n_owned = end - begin;
      for (const auto &[first, last] : partitioner->import_indices())
        for (unsigned int cell = first; cell < last; ++cell)
          sent_cells.push_back(cell);

      for (std::uint32_t cell = 0; cell < leaves.n_owned; ++cell)
        for (const std::uint8_t side : {0, 1})
          if (const std::size_t other = neighbor(begin + cell, side); other == n)
            leaves.boundary_faces.push_back(
              {cell, side, iterator(leaves.handles[cell])->face(side)->boundary_id()});
          else if (side == 1)
            leaves.faces.push_back({{cell, partitioner->global_to_local(other)}, {1, 0}, 0});
          else if (!owned.is_element(other))
            leaves.faces.push_back({{partitioner->global_to_local(other), cell}, {1, 0}, 0});

      if (is_periodic)
        leaves.representatives[iterator(whole_line.back())->vertex_index(1)] =
          iterator(whole_line.front())->vertex_index(0);
    }

    void
    collect_forest()
    {
      collect_cells();
      identify_periodic_vertices();

      leaves.faces.reserve(std::size_t{leaves.n_owned} * dim + leaves.keys.size() - leaves.n_owned);
      for (std::uint32_t cell = 0; cell < leaves.n_owned; ++cell)
        for (unsigned int side = 0; side < 2 * dim; ++side)
          link(cell, side);

      leaves.is_cartesian = !communicator.any(!has_only_boxes(leaves));
      if (!leaves.is_cartesian)
        {
          collect_midpoints();
          if (!triangulation.get_periodic_face_map().empty())
            collect_periodic_midpoints();
        }
    }

    void
    collect_cells()
    {
      partitioner               = triangulation.global_active_cell_index_partitioner().lock();
      leaves.n_owned            = partitioner->locally_owned_size();
      const std::size_t n_cells = leaves.n_owned + partitioner->n_ghost_indices();
      leaves.keys.reserve(n_cells);
      leaves.handles.reserve(n_cells);
      leaves.corners.reserve(n_cells * n_corners);
      numbers.resize(triangulation.n_active_cells());

      // deal.II numbers the owned cells level by level, and we do along the curve.
      std::vector<std::uint32_t>                on_curve(leaves.n_owned);
      std::vector<std::pair<Iterator, CellKey>> ghosts(partitioner->n_ghost_indices());
      const auto visitor = [&](const Iterator &cell, const CellKey &key) {
        if (cell->is_artificial())
          return;
        const unsigned int local = partitioner->global_to_local(cell->global_active_cell_index());
        if (local < leaves.n_owned)
          numbers[cell->active_cell_index()] = on_curve[local] = add(cell, key);
        else
          ghosts[local - leaves.n_owned] = {cell, key};
      };

      const auto &roots =
        dynamic_cast<const dealii::parallel::distributed::Triangulation<dim> &>(triangulation)
          .get_p4est_tree_to_coarse_cell_permutation();
      for (std::uint32_t tree = 0; tree < roots.size(); ++tree)
        visit_leaves(Iterator(&triangulation, 0, roots[tree]), {tree, 0, 0}, visitor);

      for (const auto &[cell, key] : ghosts)
        numbers[cell->active_cell_index()] = add(cell, key);
      for (const auto &[first, last] : partitioner->import_indices())
        sent_cells.insert(sent_cells.end(), on_curve.begin() + first, on_curve.begin() + last);
    }

    void
    identify_periodic_vertices()
    {
      if (triangulation.get_periodic_face_map().empty())
        return;
      std::map<unsigned int, std::vector<unsigned int>> groups;
      dealii::GridTools::collect_coinciding_vertices(triangulation, groups, periodic_vertices);
      for (const auto &[vertex, representative] : periodic_vertices)
        leaves.representatives[vertex] = representative;
    }

    /// The cell beyond a side, on the same level or coarser.
    struct Beyond
    {
      Iterator     cell;
      std::uint8_t side;
      bool         is_periodic;
    };

    static Beyond
    beyond(const Iterator &cell, const unsigned int side)
    {
      if (cell->neighbor_index(side) < 0)
        return {cell->periodic_neighbor(side),
                static_cast<std::uint8_t>(cell->periodic_neighbor_face_no(side)), true};
      return {cell->neighbor(side), static_cast<std::uint8_t>(cell->neighbor_face_no(side)), false};
    }

    std::uint32_t
    shift(const Iterator &cell, const unsigned int side, const Beyond &other)
    {
      if (!other.is_periodic)
        return 0;
      leaves.shifts.push_back(
        to_point(other.cell->face(other.side)->center() - cell->face(side)->center()));
      return leaves.shifts.size() - 1;
    }

    void
    link(const std::uint32_t number, const std::uint8_t side)
    {
      const Iterator cell = iterator(leaves.handles[number]);
      if (cell->neighbor_index(side) < 0 && !cell->has_periodic_neighbor(side))
        return leaves.boundary_faces.push_back({number, side, cell->face(side)->boundary_id()});

      const Beyond other = beyond(cell, side);
      if (other.cell->has_children())
        return link_hanging_side(cell, side);

      const std::uint32_t other_number = numbers[other.cell->active_cell_index()];
      const bool          is_ghost     = other_number >= leaves.n_owned;
      if (other.cell->level() < cell->level())
        {
          if (is_ghost && linked_ghost_sides.emplace(other_number, other.side).second)
            link_hanging_side(other.cell, other.side);
          return;
        }

      // Which cell comes first must not depend on the partition.
      const bool is_first = side % 2 != other.side % 2
                              ? side % 2 == 1
                              : leaves.keys[number].precedes(leaves.keys[other_number]);
      if (is_first)
        leaves.faces.push_back(
          {{number, other_number}, {side, other.side}, shift(cell, side, other)});
      else if (is_ghost)
        leaves.faces.push_back({{other_number, number},
                                {other.side, side},
                                shift(other.cell, other.side, {cell, side, other.is_periodic})});
    }

    void
    link_hanging_side(const Iterator &coarse, const std::uint8_t side)
    {
      const Beyond        other  = beyond(coarse, side);
      const std::uint32_t offset = shift(coarse, side, other);
      for (unsigned int child = 0; child < n_corners; ++child)
        if ((child >> (other.side / 2)) % 2 == other.side % 2U)
          leaves.subfaces.push_back({{numbers[coarse->active_cell_index()],
                                      numbers[other.cell->child(child)->active_cell_index()]},
                                     {side, other.side},
                                     offset});
    }

    template <typename Object>
    void
    set_midpoint(const Object             &object,
                 const unsigned int        a,
                 const unsigned int        b,
                 const dealii::Point<dim> &point)
    {
      leaves.midpoints.emplace(
        Leaves::vertex_pair(object->vertex_index(a), object->vertex_index(b)), to_point(point));
    }

    void
    collect_midpoints()
    {
      if (triangulation.n_levels() == 1)
        return;
      for (const auto &handle : leaves.handles)
        {
          const Iterator cell = iterator(handle);
          for (const unsigned int number : cell->line_indices())
            if (const auto line = cell->line(number); line->has_children())
              set_midpoint(line, 0, 1, line->child(0)->vertex(1));
          if constexpr (dim == 3)
            for (const auto &face : cell->face_iterators())
              if (face->has_children())
                {
                  set_midpoint(face, 0, 3, face->child(0)->vertex(3));
                  set_midpoint(face, 1, 2, face->child(0)->vertex(3));
                }
        }
    }

    /// An edge also hangs if only its periodic image is refined, which deal.II does not record.
    void
    collect_periodic_midpoints()
    {
      const auto for_periodic_lines = [&](const Iterator &cell, const auto &action) {
        for (const unsigned int number : cell->line_indices())
          {
            const auto line = cell->line(number);
            const auto a    = periodic_vertices.find(line->vertex_index(0));
            const auto b    = periodic_vertices.find(line->vertex_index(1));
            if (a != periodic_vertices.end() && b != periodic_vertices.end())
              action(line, Leaves::vertex_pair(a->second, b->second));
          }
      };

      std::unordered_set<std::uint64_t> refined;
      for (const auto &handle : leaves.handles)
        if (handle[0] > 0)
          for_periodic_lines(iterator(handle)->parent(),
                             [&](const auto &, const std::uint64_t key) { refined.insert(key); });
      for (const auto &handle : leaves.handles)
        for_periodic_lines(iterator(handle), [&](const auto &line, const std::uint64_t key) {
          if (refined.contains(key))
            set_midpoint(line, 0, 1, line->center(true));
        });
    }

    const dealii::parallel::TriangulationBase<dim>  &triangulation;
    Communicator                                     communicator;
    std::vector<std::uint32_t>                       numbers; ///< By active cell index.
    std::map<unsigned int, unsigned int>             periodic_vertices;
    std::set<std::pair<std::uint32_t, std::uint8_t>> linked_ghost_sides;
  };
} // namespace relaxflow::internal
