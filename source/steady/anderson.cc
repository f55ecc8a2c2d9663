#include <relaxflow/internal/steady/anderson.h>

#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <NOX_Epetra_Group.H>
#include <NOX_Epetra_Interface_Required.H>
#include <NOX_Solver_AndersonAcceleration.H>
#include <NOX_StatusTest_MaxIters.H>

namespace relaxflow::internal
{
  namespace
  {
    class Iteration : public NOX::Epetra::Interface::Required
    {
    public:
      explicit Iteration(const FixedPointStep &step)
        : step(step)
      {
      }

      bool
      computeF(const Epetra_Vector &x, Epetra_Vector &change, const FillType) override
      {
        const std::size_t size = x.MyLength();
        goes_on                = goes_on && step({x.Values(), size}, {change.Values(), size});
        return true;
      }

      bool goes_on = true;

    private:
      const FixedPointStep &step;
    };

    /// Without a linear system, NOX 13's own group reads through a null pointer when it
    /// looks for a preconditioner.
    class Iterate : public NOX::Epetra::Group
    {
    public:
      using Group::Group;

      Iterate(const Iterate &other, const NOX::CopyType type)
        : Group(other, type)
      {
      }

      [[nodiscard]] bool
      isPreconditioner() const override
      {
        return false;
      }

      [[nodiscard]] Teuchos::RCP<NOX::Abstract::Group>
      clone(const NOX::CopyType type) const override
      {
        return Teuchos::rcp(new Iterate(*this, type));
      }
    };
  } // namespace

  void
  accelerate(const FixedPointStep         &step,
             const std::span<const double> start,
             const int                     depth,
             const Communicator           &communicator)
  {
    const Epetra_Map map(-1, static_cast<int>(start.size()), 0, Epetra_MpiComm(communicator.get()));
    Epetra_Vector    x(map);
    std::copy(start.begin(), start.end(), x.Values());

    const auto              options  = Teuchos::rcp(new Teuchos::ParameterList);
    Teuchos::ParameterList &printing = options->sublist("Printing").set("Output Information", 0);
    options->sublist("Anderson Parameters")
      .set("Storage Depth", std::min(depth, map.NumGlobalElements()))
      .set("Adjust Matrix for Condition Number", true)
      .set("Condition Number Drop Tolerance", 1e10);

    const auto                        iteration = Teuchos::rcp(new Iteration(step));
    NOX::Solver::AndersonAcceleration solver(
      Teuchos::rcp(new Iterate(printing, iteration, NOX::Epetra::Vector(x))),
      Teuchos::rcp(new NOX::StatusTest::MaxIters(std::numeric_limits<int>::max())), options);
    while (iteration->goes_on && solver.step() == NOX::StatusTest::Unconverged)
      ;
  }
} // namespace relaxflow::internal
