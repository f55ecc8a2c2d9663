// Two plugins for a boundary layer with suction: a porous wall, and an indicator that puts a given
// number of cells across the layer. README.md has the introduction and the results.

#include <relaxflow/boundary_condition.h>
#include <relaxflow/indicator.h>
#include <relaxflow/plugins.h>

#include <cmath>

namespace Step3
{
  using namespace relaxflow;

  // A boundary condition does not compute fluxes. It picks one of the scheme's closures, here the
  // no-slip wall, and supplies its data.
  class SuctionWall : public BoundaryCondition
  {
  public:
    // The section is the `Boundary NAME` that has chosen this type. Reading an entry declares it,
    // with its default, its description and its range, so bad values are refused with their line.
    SuctionWall(const Section &section, const Equation &equation)
      : dimension(section.dimension())
      , mass_flux(section.real({"Mass flux", "0", "What the wall sucks off, per area and time."},
                               non_negative))
    {
      section.require(equation.description().gas.has_value(), "Type", "this wall needs a gas");
    }

    [[nodiscard]] Closure
    closure() const override
    {
      return Closure::wall;
    }

    // The data are laid out as the primitive variables are, with the velocity after the density.
    // A pump fixes the mass flux, so the velocity depends on the state next to the wall, which an
    // expression in the case file could not. The heat flux, in the last place, stays zero.
    void
    evaluate(const Location &location, const std::span<double> data) const override
    {
      const double density = location.interior[0];
      for (unsigned int d = 0; d < dimension; ++d)
        data[1 + d] = mass_flux / density * location.normal[d];
    }

  private:
    unsigned int dimension;
    double       mass_flux;
  };

  // An indicator says which level each cell needs. Balance, buffers, repartitioning and the
  // transfer of the solution are the library's business.
  class VelocityStep : public Indicator
  {
  public:
    VelocityStep(const Section &section, const Equation &equation)
      : largest_step(section.real(
          {"Velocity step", "0.02", "The largest change of u across the height of a cell."},
          positive))
    {
      section.require(equation.description().gas && section.dimension() > 1, "Indicator",
                      "this indicator needs a gas in 2-D or 3-D");
    }

    // A cell holds the gradient of its primitive variables, one axis after the other. If u changes
    // three times too much across it, we ask for cells three times smaller.
    void
    evaluate(const Flow &flow, unsigned int, const std::span<Demand> demands) const override
    {
      for (std::size_t index = 0; index < demands.size(); ++index)
        {
          const Cell  &cell  = flow.grid.cells[index];
          const double du_dy = flow.field.gradient(index)[flow.field.n_components() + 1];
          const double step  = std::abs(du_dy) * cell.width;
          if (step > 0)
            demands[index] = Demand::smaller_by(step / largest_step, cell.level);
        }
    }

    // The layer stays at its wall, and needs no buffer of fine cells to move into.
    [[nodiscard]] bool
    travels() const override
    {
      return false;
    }

  private:
    double largest_step;
  };

  // These objects offer the classes to case files as soon as the library is loaded.
  const Registration<BoundaryCondition, SuctionWall>
    wall("suction", "A no-slip wall that sucks off a given mass flux.");
  const Registration<Indicator, VelocityStep>
    indicator("velocity step", "Cells across whose height u changes by too much.");
} // namespace Step3
