#include <relaxflow/internal/mesh/fingerprint.h>

#include <sstream>

namespace relaxflow::internal
{
  namespace
  {
    /// One round of SplitMix64. Unlike a library's hash, it is the same in every release.
    std::uint64_t
    mix(std::uint64_t value)
    {
      value += 0x9e3779b97f4a7c15;
      value = (value ^ value >> 30U) * 0xbf58476d1ce4e5b9;
      value = (value ^ value >> 27U) * 0x94d049bb133111eb;
      return value ^ value >> 31U;
    }
  } // namespace

  std::string
  coordinates(const Point &point, const unsigned int dimension)
  {
    std::ostringstream text;
    for (unsigned int d = 0; d < dimension; ++d)
      text << (d == 0 ? "(" : ", ") << point[d];
    return text.str() + ")";
  }

  std::string
  fingerprint_of(const Leaves               &leaves,
                 const std::array<Point, 2> &bounds,
                 const Communicator         &communicator)
  {
    const auto &[lower, upper] = bounds;

    // Coordinates count to eight digits, so that another machine's round-off does not.
    std::array<std::uint64_t, 2> sums = {0, leaves.boundary_faces.size()};
    for (std::uint32_t cell = 0; cell < leaves.n_owned; ++cell)
      {
        std::uint64_t hash = mix(leaves.keys[cell].path + mix(leaves.keys[cell].tree));
        for (const std::uint32_t vertex : leaves.corners_of(cell))
          for (unsigned int d = 0; d < leaves.dimension; ++d)
            {
              const double share = (leaves.vertices[vertex][d] - lower[d]) / (upper[d] - lower[d]);
              hash               = mix(hash + static_cast<std::uint64_t>(1e8 * share + 0.318));
            }
        sums[0] += hash;
      }
    for (const auto &face : leaves.boundary_faces)
      sums[0] += mix(mix(face.id) + face.side + mix(leaves.keys[face.cell].tree));
    MPI_Allreduce(MPI_IN_PLACE, sums.data(), 2, MPI_UINT64_T, MPI_SUM, communicator.get());

    std::ostringstream text;
    text << leaves.n_global << " cells from " << coordinates(lower, leaves.dimension) << " to "
         << coordinates(upper, leaves.dimension) << ", " << sums[1]
         << " boundary faces that are not periodic, hash " << std::hex << sums[0];
    return text.str();
  }
} // namespace relaxflow::internal
