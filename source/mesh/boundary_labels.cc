#include <relaxflow/errors.h>
#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/mesh/boundary_labels.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace relaxflow::internal
{
  namespace
  {
    /// The boundary ids that have faces on any process, in ascending order.
    std::vector<unsigned int>
    ids_in_use(const Leaves &leaves, const Communicator &communicator)
    {
      std::set<unsigned int> local;
      for (const auto &face : leaves.boundary_faces)
        local.insert(face.id);

      std::vector<unsigned int> ids;
      for (;;)
        {
          const double next = communicator.min(local.empty() ? HUGE_VAL : *local.begin());
          if (std::isinf(next))
            return ids;
          local.erase(ids.emplace_back(static_cast<unsigned int>(next)));
        }
    }
  } // namespace

  BoundaryLabels::BoundaryLabels(const Forest &forest, std::vector<BoundaryPart> all_parts)
    : parts(std::move(all_parts))
  {
    for (const unsigned int id : ids_in_use(forest.leaves(), forest.communicator()))
      {
        const auto        named = forest.boundary_names().find(id);
        const std::string name =
          named == forest.boundary_names().end() ? std::to_string(id) : named->second;
        side_of_id[id] = find(name);
        if (side_of_id[id] == names.size())
          names.push_back(name);
      }

    for (const BoundaryPart &part : parts)
      if (side_of_part.emplace_back(find(part.on)) == names.size())
        throw InputError("Boundary " + part.name + " is On " + in_quotes(part.on) +
                         ", which is periodic or no side of the mesh. " +
                         suggestion(part.on, names));
    for (const BoundaryPart &part : parts)
      {
        if (find(part.name) < names.size())
          throw InputError("Boundary " + part.name +
                           " is a part of a side, and needs a name that no side has.");
        names.push_back(part.name);
      }
  }

  void
  BoundaryLabels::label(BoundaryFace &face) const
  {
    const auto side = side_of_id.find(face.boundary);
    if (side == side_of_id.end())
      throw RunError("The boundary id " + std::to_string(face.boundary) +
                     " appeared during the run. Set all ids before refining the mesh.");
    face.boundary = side->second;
    for (std::size_t part = 0; part < parts.size(); ++part)
      if (side_of_part[part] == side->second && parts[part].contains(face.center))
        {
          face.boundary = names.size() - parts.size() + part;
          return;
        }
  }

  unsigned int
  BoundaryLabels::find(const std::string &name) const
  {
    return std::ranges::find_if(names, [&](auto &other) { return same_name(name, other); }) -
           names.begin();
  }
} // namespace relaxflow::internal
