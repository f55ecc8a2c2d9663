#include <relaxflow/errors.h>
#include <relaxflow/internal/base/communicator.h>

#include <numeric>

namespace relaxflow::internal
{
  namespace
  {
    void
    reduce(const std::span<double> values, MPI_Op operation, MPI_Comm communicator)
    {
      MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                    operation, communicator);
    }

    std::string
    broadcast_from(const int rank, std::string text, MPI_Comm communicator)
    {
      int length = static_cast<int>(text.size());
      MPI_Bcast(&length, 1, MPI_INT, rank, communicator);
      text.resize(length);
      MPI_Bcast(text.data(), length, MPI_CHAR, rank, communicator);
      return text;
    }
  } // namespace

  Communicator::Communicator(MPI_Comm communicator)
    : communicator(communicator)
  {
  }

  MPI_Comm
  Communicator::get() const
  {
    return communicator;
  }

  unsigned int
  Communicator::rank() const
  {
    int result = 0;
    MPI_Comm_rank(communicator, &result);
    return result;
  }

  unsigned int
  Communicator::size() const
  {
    int result = 0;
    MPI_Comm_size(communicator, &result);
    return result;
  }

  bool
  Communicator::is_root() const
  {
    return rank() == 0;
  }

  double
  Communicator::sum(double value) const
  {
    sum({&value, 1});
    return value;
  }

  double
  Communicator::max(double value) const
  {
    max({&value, 1});
    return value;
  }

  double
  Communicator::min(double value) const
  {
    min({&value, 1});
    return value;
  }

  bool
  Communicator::any(const bool value) const
  {
    return max(value ? 1. : 0.) > 0;
  }

  void
  Communicator::sum(const std::span<double> values) const
  {
    reduce(values, MPI_SUM, communicator);
  }

  void
  Communicator::max(const std::span<double> values) const
  {
    reduce(values, MPI_MAX, communicator);
  }

  void
  Communicator::min(const std::span<double> values) const
  {
    reduce(values, MPI_MIN, communicator);
  }

  std::vector<double>
  Communicator::gather(const std::span<const double> values) const
  {
    const int        count = static_cast<int>(values.size());
    std::vector<int> counts(size());
    MPI_Gather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, 0, communicator);

    std::vector<int> starts(size());
    std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
    std::vector<double> all(starts.back() + counts.back());
    MPI_Gatherv(values.data(), count, MPI_DOUBLE, all.data(), counts.data(), starts.data(),
                MPI_DOUBLE, 0, communicator);
    return all;
  }

  std::string
  Communicator::broadcast(const std::string &text) const
  {
    return broadcast_from(0, text, communicator);
  }

  std::string
  Communicator::first_text(const std::string &text) const
  {
    const double first = min(text.empty() ? size() - 1 : rank());
    return broadcast_from(static_cast<int>(first), text, communicator);
  }

  void
  Communicator::together(const std::function<void()> &work) const
  {
    std::string  message;
    bool         is_input_error = false;
    unsigned int failed_rank    = size();
    try
      {
        work();
      }
    catch (const std::exception &error)
      {
        message        = error.what();
        is_input_error = dynamic_cast<const InputError *>(&error) != nullptr;
        failed_rank    = rank();
      }

    failed_rank = static_cast<unsigned int>(min(failed_rank));
    if (failed_rank == size())
      return;

    message = broadcast_from(static_cast<int>(failed_rank), message, communicator);
    if (any(is_input_error && rank() == failed_rank))
      throw InputError(message);
    throw RunError(message);
  }
} // namespace relaxflow::internal
