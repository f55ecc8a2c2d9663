#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/simulation/problem.h>
#include <relaxflow/internal/simulation/slips.h>

#include <algorithm>

namespace relaxflow::internal
{
  namespace
  {
    struct Advice
    {
      std::vector<std::string> words;  ///< Without spaces, hyphens and underscores.
      std::string              choice; ///< One that the entry must offer for this to apply.
      std::string              text;
    };

    const std::vector<Advice> advice = {
      {{"inlet", "velocityinlet", "supersonicinlet"},
       "inflow",
       "Did you mean 'inflow'? For a given total pressure and temperature, use 'reservoir'"},
      {{"pressureinlet", "totalpressure", "stagnationinlet"},
       "reservoir",
       "Did you mean 'reservoir'?"},
      {{"outlet", "pressureoutlet", "exit"}, "outflow", "Did you mean 'outflow'?"},
      {{"periodic", "cyclic"},
       "wall",
       "Periodic sides have no subsection Boundary. Remove it, and set Periodic in the subsection "
       "Mesh, as in Periodic = x"},
      {{"euler", "eulerwall", "inviscid", "inviscidwall", "slip", "freeslip"},
       "slip wall",
       "Did you mean 'slip wall'?"},
      {{"noslip", "noslipwall", "adiabatic", "isothermal"}, "wall", "Did you mean 'wall'?"},
      {{"freestream"}, "far field", "Did you mean 'far field'?"},
      {{"zerogradient"}, "extrapolate", "Did you mean 'extrapolate'?"},
      {{"euler", "eulerequations", "inviscid"},
       "navier stokes",
       "Did you mean 'navier stokes'? With Physics/Viscosity = 0, these are the Euler equations"}};
  } // namespace

  std::string
  choose_with_advice(const Section                  &section,
                     const Entry                    &entry,
                     const std::vector<std::string> &choices)
  {
    try
      {
        return section.choice(entry, choices);
      }
    catch (const InputError &)
      {
        std::string word = fold(section.text(entry));
        std::erase_if(word, [](const char c) { return c == ' ' || c == '-' || c == '_'; });
        for (const auto &[words, choice, text] : advice)
          if (std::ranges::count(words, word) > 0 && std::ranges::count(choices, choice) > 0)
            section.require(false, entry.name,
                            "unknown choice. " + text + (text.ends_with('?') ? "" : "."));
        throw;
      }
  }

  void
  require_types_of_inputs(const CaseFile &file)
  {
    struct Input
    {
      std::string section, entry, type;
    };
    for (const auto &[section, entry, type] :
         {Input{"Mesh", "File", "file"}, Input{"Mesh", "Generator", "generator"},
          Input{"Initial state", "File", "profile"},
          Input{"Initial state", "Directory", "earlier run"}})
      if (const std::string path = join({section, entry}, "/");
          file.has_value(path) && !file.has_value(section + "/Type"))
        throw file.error(path, "this is read only with Type = " + type +
                                 ". Add that line to the subsection.");
  }

  std::vector<std::string>
  likely_slips(const ProblemSettings &settings)
  {
    const Equation::Description &equation = settings.equation->description();
    std::vector<std::string>     warnings;
    for (const BoundarySettings &boundary : settings.boundaries)
      if (equation.gas && equation.dimension > 1 && equation.viscosity == 0 &&
          boundary.condition->is_wall())
        warnings.push_back("Boundary " + boundary.name +
                           " is a no-slip wall, but the viscosity is zero, so the mesh alone sets "
                           "its friction. Use Type = slip wall, or set Physics/Viscosity.");
    return warnings;
  }
} // namespace relaxflow::internal
