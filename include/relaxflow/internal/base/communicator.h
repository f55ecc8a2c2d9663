#pragma once

#include <mpi.h>

#include <functional>
#include <span>
#include <string>
#include <vector>

namespace relaxflow::internal
{
  /// The few collective operations that relaxflow needs, without deal.II's heavy headers.
  class Communicator
  {
  public:
    explicit Communicator(MPI_Comm communicator);

    [[nodiscard]] MPI_Comm
    get() const;
    [[nodiscard]] unsigned int
    rank() const;
    [[nodiscard]] unsigned int
    size() const;
    [[nodiscard]] bool
    is_root() const;

    [[nodiscard]] double
    sum(double value) const;
    [[nodiscard]] double
    max(double value) const;
    [[nodiscard]] double
    min(double value) const;
    [[nodiscard]] bool
    any(bool value) const;

    /// Element by element, in place.
    void
    sum(std::span<double> values) const;
    void
    max(std::span<double> values) const;
    void
    min(std::span<double> values) const;

    /// All processes' values in the order of their ranks on the root; empty elsewhere.
    [[nodiscard]] std::vector<double>
    gather(std::span<const double> values) const;

    /// The root's text.
    [[nodiscard]] std::string
    broadcast(const std::string &text) const;

    /// The text of the lowest rank that has one.
    [[nodiscard]] std::string
    first_text(const std::string &text) const;

    /// Runs @p work, which must not communicate. If it throws on any process, all throw
    /// the error of the lowest such rank: an InputError as such, others as a RunError.
    void
    together(const std::function<void()> &work) const;

  private:
    MPI_Comm communicator;
  };
} // namespace relaxflow::internal
