#include <relaxflow/internal/mesh/capacity.h>

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>

namespace relaxflow::internal
{
  namespace
  {
    /// The memory of this machine, or of the container or batch job that we run in.
    double
    machine_bytes()
    {
      double bytes =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));

      std::vector<std::string> limits = {"/sys/fs/cgroup/memory.max",
                                         "/sys/fs/cgroup/memory/memory.limit_in_bytes"};
      std::ifstream            groups("/proc/self/cgroup");
      for (std::string line; std::getline(groups, line);)
        if (line.starts_with("0::"))
          for (auto end = line.size(); end != std::string::npos; end = line.rfind('/', end - 1))
            limits.push_back("/sys/fs/cgroup" + line.substr(3, end - 3) + "/memory.max");

      for (const std::string &file : limits)
        if (double limit = 0; std::ifstream(file) >> limit)
          bytes = std::min(bytes, limit);
      return bytes;
    }

    /// This process's share of it.
    double
    process_bytes(const Communicator &communicator)
    {
      MPI_Comm machine = MPI_COMM_NULL;
      MPI_Comm_split_type(communicator.get(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
      const double share = machine_bytes() / Communicator(machine).size();
      MPI_Comm_free(&machine);

      rlimit address_space{};
      getrlimit(RLIMIT_AS, &address_space);
      return std::min(share, static_cast<double>(address_space.rlim_cur));
    }
  } // namespace

  double
  bytes_per_cell(const unsigned int dimension)
  {
    return dimension == 1 ? 1000 : dimension == 2 ? 2000 : 5000;
  }

  std::uint64_t
  cell_capacity(const unsigned int dimension, const Communicator &communicator)
  {
    // In 1-D every process holds the whole mesh. deal.II counts cells in 32 bits.
    const double holders = dimension == 1 ? 1 : communicator.size();
    const double bytes   = holders * communicator.min(process_bytes(communicator));
    return static_cast<std::uint64_t>(std::min<double>(bytes / bytes_per_cell(dimension),
                                                       std::numeric_limits<std::uint32_t>::max()));
  }
} // namespace relaxflow::internal
