#include <relaxflow/internal/mesh/triangulation.h>
#include <relaxflow/internal/mesh/vertices.h>

namespace relaxflow::internal
{
  namespace
  {
    template <int dim>
    std::vector<HangingVertex>
    hanging_vertices_in(const Mesh &mesh)
    {
      const auto middle_of = [](const auto &line) {
        return line->child(0)->vertex_index(1);
      };

      const auto                &triangulation = triangulation_of<dim>(mesh);
      std::vector<HangingVertex> found;
      for (const auto &[level, index] : mesh.forest().leaves().handles)
        {
          const dealii::CellAccessor<dim> cell(&triangulation, level, index);
          for (const unsigned int number : cell.line_indices())
            if (const auto line = cell.line(number); line->has_children())
              found.push_back({middle_of(line), {line->vertex_index(0), line->vertex_index(1)}});
          if constexpr (dim == 3)
            for (const unsigned int side : cell.face_indices())
              if (const auto face = cell.face(side); face->has_children())
                found.push_back({face->child(0)->vertex_index(3),
                                 {middle_of(face->line(0)), middle_of(face->line(1))}});
        }
      return found;
    }
  } // namespace

  std::vector<HangingVertex>
  hanging_vertices(const Mesh &mesh)
  {
    const Leaves &leaves = mesh.forest().leaves();
    if (leaves.dimension == 1 || std::ranges::adjacent_find(leaves.keys, std::not_equal_to(),
                                                            &CellKey::depth) == leaves.keys.end())
      return {};
    return leaves.dimension == 2 ? hanging_vertices_in<2>(mesh) : hanging_vertices_in<3>(mesh);
  }
} // namespace relaxflow::internal
