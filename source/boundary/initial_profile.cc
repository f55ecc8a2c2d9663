#include <relaxflow/initial_state.h>
#include <relaxflow/internal/boundary/profile.h>
#include <relaxflow/plugins.h>

namespace relaxflow::internal
{
  namespace
  {
    const Entry file_entry{"File", "",
                           "A CSV file with columns for some of x, y and z and for the primitive "
                           "variables. A gas may have T in place of rho or p."};

    class InitialProfile : public InitialState
    {
    public:
      InitialProfile(const Section &section, const Equation &equation)
        : profile(section,
                  file_entry,
                  equation,
                  section.expression(
                    {"Values", "", "The primitive variables, for those that the File lacks."},
                    equation.n_components()))
      {
        section.require(!section.input_file(file_entry).empty(), "File", "name the CSV file");
      }

      void
      evaluate(const Point &point, const std::span<double> values) const override
      {
        profile.evaluate(point, 0, values);
      }

    private:
      Profile profile;
    };

    const Registration<InitialState, InitialProfile>
      registration("profile", "A table of values, with linear interpolation.");
  } // namespace
} // namespace relaxflow::internal
