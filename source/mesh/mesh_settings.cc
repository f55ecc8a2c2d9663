#include <relaxflow/internal/base/registry.h>
#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/mesh/coarse_mesh.h>
#include <relaxflow/internal/mesh/mesh.h>

namespace relaxflow::internal
{
  MeshSettings::MeshSettings(const Section &section)
    : section(section)
  {
    const std::string type = section.choice({"Type", "box", "Where the cells come from."},
                                            plugin_names(typeid(CoarseMesh)));
    coarse_mesh            = make_plugin<CoarseMesh>(type, section, nullptr);
    global_refinements     = section.count(
          {"Global refinements", "0", "How often every cell is halved to give the base mesh."},
          {.lower = 0, .upper = 18});

    for (const std::string &axis : section.choices(
           {"Periodic", "", "The axes along which the two ends of the mesh are joined."},
           {"x", "y", "z"}))
      {
        const unsigned int d = axis[0] - 'x';
        section.require(d < section.dimension(), "Periodic", "the case has no axis " + axis);
        is_periodic.at(d) = true;
      }

    is_axisymmetric =
      section.flag({"Axisymmetric", "false",
                    "In 2-D, whether the flow is that about the x-axis, without swirl, with y as "
                    "the radius. Forces and totals are then those of the full turn."});
    section.require(!is_axisymmetric || section.dimension() == 2, "Axisymmetric",
                    "this needs Dimension = 2");

    for (const std::string &pair :
         section.list({"Periodic pairs", "",
                       "Named boundaries to join, as in `lower : upper, left : right`. One of each "
                       "pair must be the other moved by any translation."}))
      {
        const std::vector<std::string> names = split(pair, ":");
        section.require(names.size() == 2, "Periodic pairs",
                        "write each pair as two names with a colon between them");
        periodic_pairs.push_back({unquote(names[0]), unquote(names[1])});
      }
  }

  std::vector<std::string>
  MeshSettings::remarks() const
  {
    return coarse_mesh->remarks();
  }
} // namespace relaxflow::internal
