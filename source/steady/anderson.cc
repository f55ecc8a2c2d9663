#include <relaxflow/internal/steady/anderson.h>
#include <relaxflow/internal/steady/nox_vector.h>

#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <NOX_Abstract_Group.H>
#include <NOX_Solver_AndersonAcceleration.H>
#include <NOX_StatusTest_MaxIters.H>

#include <utility>

namespace relaxflow::internal
{
  namespace
  {
    /// A point, and the change that the fixed-point step makes of it, which NOX calls F.
    class Iterate final : public NOX::Abstract::Group
    {
    public:
      using Vector = NOX::Abstract::Vector;

      Iterate(const FixedPointStep &step, bool &goes_on, const NoxVector &start)
        : step(step)
        , goes_on(goes_on)
        , x(start)
        , change(start)
      {
      }

      Iterate(const Iterate &) = default;

      Group &
      operator=(const Group &source) override
      {
        const auto &other = dynamic_cast<const Iterate &>(source);
        x.values          = other.x.values;
        change.values     = other.change.values;
        has_change        = other.has_change;
        return *this;
      }

      void
      setX(const Vector &y) override
      {
        x          = y;
        has_change = false;
      }

      void
      computeX(const Group &from, const Vector &direction, const double length) override
      {
        x.update(1, from.getX(), length, direction, 0);
        has_change = false;
      }

      ReturnType
      computeF() override
      {
        const std::size_t size = x.values.MyLength();
        if (!std::exchange(has_change, true))
          goes_on = goes_on && step({x.values.Values(), size}, {change.values.Values(), size});
        return Ok;
      }

      [[nodiscard]] bool
      isF() const override
      {
        return has_change;
      }

      [[nodiscard]] double
      getNormF() const override
      {
        return change.norm(Vector::TwoNorm);
      }

      [[nodiscard]] const Vector &
      getX() const override
      {
        return x;
      }

      [[nodiscard]] const Vector &
      getF() const override
      {
        return change;
      }

      [[nodiscard]] Teuchos::RCP<const Vector>
      getXPtr() const override
      {
        return Teuchos::rcpFromRef(x);
      }

      [[nodiscard]] Teuchos::RCP<const Vector>
      getFPtr() const override
      {
        return Teuchos::rcpFromRef(change);
      }

      // Anderson's method takes no derivatives.

      [[nodiscard]] const Vector &
      getGradient() const override
      {
        return *getGradientPtr();
      }

      [[nodiscard]] const Vector &
      getNewton() const override
      {
        return *getGradientPtr();
      }

      [[nodiscard]] Teuchos::RCP<const Vector>
      getNewtonPtr() const override
      {
        return getGradientPtr();
      }

      [[nodiscard]] Teuchos::RCP<const Vector>
      getGradientPtr() const override
      {
        throw std::logic_error("A fixed-point iteration has no derivative.");
      }

      [[nodiscard]] Teuchos::RCP<Group>
      clone(NOX::CopyType /*type*/) const override
      {
        return Teuchos::rcp(new Iterate(*this));
      }

    private:
      const FixedPointStep &step;
      bool                 &goes_on;
      NoxVector             x;
      NoxVector             change;
      bool                  has_change = false;
    };
  } // namespace

  void
  accelerate(const FixedPointStep         &step,
             const std::span<const double> start,
             const int                     depth,
             const Communicator           &communicator)
  {
    const Epetra_Map map(-1, static_cast<int>(start.size()), 0, Epetra_MpiComm(communicator.get()));
    NoxVector        x(map);
    std::copy(start.begin(), start.end(), x.values.Values());

    const auto options = Teuchos::rcp(new Teuchos::ParameterList);
    options->sublist("Printing").set("Output Information", 0);
    options->sublist("Anderson Parameters")
      .set("Storage Depth", std::min(depth, map.NumGlobalElements()))
      .set("Adjust Matrix for Condition Number", true)
      .set("Condition Number Drop Tolerance", 1e10);

    bool                              goes_on = true;
    NOX::Solver::AndersonAcceleration solver(
      Teuchos::rcp(new Iterate(step, goes_on, x)),
      Teuchos::rcp(new NOX::StatusTest::MaxIters(std::numeric_limits<int>::max())), options);
    while (goes_on && solver.step() == NOX::StatusTest::Unconverged)
      ;
  }
} // namespace relaxflow::internal
