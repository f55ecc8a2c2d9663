#pragma once

#include <relaxflow/internal/base/text.h>
#include <relaxflow/internal/input/case_file.h>

#include <gtest/gtest.h>

#include <unistd.h>

#include <fstream>

namespace relaxflow::tests
{
  using internal::CaseFile;
  using internal::Communicator;
  using Values = std::map<std::string, std::string>;

  inline const std::string sample = R"(# A sample with an entry of each kind
set Dimension = 2
set Constants = Re=400, Ma=0.15, p0=1/(1.4*Ma^2)

subsection Physics
  set Viscosity     = 1/Re   # mu
  set Viscosity law = power law
end
subsection Mesh
  set Upper corner = 1, 0.5
  set Cells        = 1000, 85
  set Periodic     = x
  set Probes       = 0.1, 0.2; 0.3, 0.4
end
subsection Boundary top
  set Type     = wall
  set Velocity = x > 0.001 && y < 2 ? p0*x^2 : 0; 0
end
subsection Output
  set Cell table = true
  set Directory  = results/first run
end
)";

  inline void
  read_sample(const Section &top)
  {
    const Section physics = top.subsection("Physics");
    std::ignore           = physics.real({"Viscosity", "0", "mu."}, non_negative);
    std::ignore = physics.choice({"Viscosity law", "constant", "Law."}, {"constant", "power law"});
    physics.require(physics.real({"Gamma", "1.4", "Ratio."}) > 1, "Gamma", "it must exceed 1.");

    const Section mesh = top.subsection("Mesh");
    std::ignore        = mesh.point({"Upper corner", "1", "Corner."});
    std::ignore        = mesh.counts({"Cells", "8", "Cells."}, positive);
    std::ignore        = mesh.choices({"Periodic", "", "Axes."}, {"x", "y", "z"});
    std::ignore        = mesh.points({"Probes", "", "Points."});
    std::ignore        = mesh.input_file({"File", "", "A mesh."});

    for (const std::string &name : top.named_subsections("Boundary"))
      {
        const Section side = top.subsection("Boundary " + name);
        if (side.choice({"Type", "wall", "Kind."}, {"wall", "far field"}) == "wall")
          std::ignore = side.alternative("wall", "No slip.")
                          .expression({"Velocity", "0", "Of the wall."}, top.dimension());
      }

    const Section output = top.subsection("Output");
    std::ignore          = output.flag({"Cell table", "false", "Whether to write it."});
    std::ignore          = output.text({"Directory", "output", "Where."});
    std::ignore          = output.optional_real({"Interval", "auto", "Time."}, positive);
  }

  inline Values
  values_of(CaseFile file)
  {
    file.read(read_sample);
    return file.values_in_force();
  }

  inline Values
  values_of(const std::string &text, const std::vector<std::string> &overrides = {})
  {
    return values_of(CaseFile::from_text(text, overrides));
  }

  /// Whether @p action throws an InputError whose message holds each of @p parts.
  inline testing::AssertionResult
  is_refused(const std::function<void()> &action, const std::vector<std::string> &parts)
  {
    try
      {
        action();
      }
    catch (const InputError &error)
      {
        for (const std::string &part : parts)
          if (std::string(error.what()).find(part) == std::string::npos)
            return testing::AssertionFailure() << "no '" << part << "' in: " << error.what();
        return testing::AssertionSuccess();
      }
    return testing::AssertionFailure() << "it was accepted";
  }

  /// A directory of this process that lasts for one test.
  class Scratch
  {
  public:
    Scratch()
    {
      std::filesystem::create_directories(path / "parts");
    }

    ~Scratch()
    {
      std::error_code ignored;
      std::filesystem::remove_all(path, ignored);
    }

    std::filesystem::path
    write(const std::string &name, const std::string &text) const
    {
      std::ofstream(path / name, std::ios::binary) << text;
      return path / name;
    }

    const std::filesystem::path path = std::filesystem::canonical(testing::TempDir()) /
                                       ("relaxflow caf\u00E9 #" + std::to_string(getpid()));
  };
} // namespace relaxflow::tests
