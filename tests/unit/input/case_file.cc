#include "sample_case.h"

#include <random>

namespace relaxflow::tests
{
  using internal::replace_all;

  namespace
  {
    const Communicator self(MPI_COMM_SELF);

    std::string
    changed(const std::string &from, const std::string &to)
    {
      EXPECT_NE(sample.find(from), std::string::npos) << from;
      return replace_all(sample, from, to);
    }

    /// The sample in UTF-16 or UTF-32, from the bytes around each ASCII character.
    std::string
    widened(const std::size_t zeros_before, const std::size_t zeros_after)
    {
      std::string bytes;
      for (const char character : changed("\n", "\r\n"))
        bytes += std::string(zeros_before, '\0') + character + std::string(zeros_after, '\0');
      return bytes;
    }

    std::string
    repeated(const std::string &text, const unsigned int times)
    {
      return internal::join(std::vector(times, text), "");
    }
  } // namespace

  TEST(CaseFile, ReadsEachKindOfValue)
  {
    const Values values = values_of(sample);
    EXPECT_EQ(values.at("Physics/Viscosity"), "0.0025");
    EXPECT_EQ(values.at("Physics/Gamma"), "1.4");
    EXPECT_EQ(values.at("Mesh/Upper corner"), "1, 0.5");
    EXPECT_EQ(values.at("Mesh/Cells"), "1000, 85");
    EXPECT_EQ(values.at("Mesh/Probes"), "0.1, 0.2; 0.3, 0.4");
    EXPECT_EQ(values.at("Output/Cell table"), "true");
    EXPECT_EQ(values.at("Output/Directory"), "results/first run");
    EXPECT_EQ(values_of("set Dimension = 3").at("Mesh/Upper corner"), "1, 1, 1");
  }

  TEST(CaseFile, ReadsFilesAsPeopleWriteThem)
  {
    const Values clean = values_of(sample);
    for (const std::string &variant :
         {"\xEF\xBB\xBF" + sample,
          "\xFF\xFE" + widened(0, 1),
          "\xFE\xFF" + widened(1, 0),
          widened(0, 1),
          widened(1, 0),
          std::string("\xFF\xFE\0\0", 4) + widened(0, 3),
          changed("# mu", "# \xB5 \x96 it's caf\xE9's \x81"),
          changed("# mu", "# see C:\\cases\\"),
          changed("\n", "\r\n"),
          changed("\n", "\r"),
          sample.substr(0, sample.size() - 1),
          changed("  ", "\t"),
          changed(" ", "\u00A0"),
          changed("Viscosity law = power law", "Viscosity\xA0law=Power-Law"),
          changed("set Cell table = true", "SET  cell   TABLE = Yes"),
          changed("true", "True"),
          changed("subsection Physics", "Subsection PHYSICS"),
          changed("Boundary top", "boundary  \"top\""),
          changed("end\n", "End # done\n"),
          changed("1, 0.5", "\"1, 0.5\""),
          changed("1, 0.5", "'1', '5D-1',"),
          changed("results/first run", "\u201Cresults/first run\u201D"),
          changed("0.001", "1d-3"),
          changed("1000", "1e3"),
          changed("&&", "&"),
          changed("&&", "and"),
          changed("^", "**"),
          changed("1/Re", "1/RE"),
          changed(": 0; 0", ": 0; \\ # along the wall\n 0;")})
      EXPECT_EQ(values_of(variant), clean) << variant;
  }

  TEST(CaseFile, NamesTheLineAndTheCause)
  {
    const std::vector<std::vector<std::string>> faults = {
      {"set Viscosity  ", "set Viscosty", "case:6:", "'Viscosty'", "Did you mean 'Viscosity'"},
      {"set Periodic", "set Gamma", "case:12:", "belongs in subsection 'Physics'"},
      {"subsection Mesh", "subsection Mseh", "case:9:", "Did you mean 'Mesh'"},
      {"Boundary top", "Boundry top", "case:15:", "Did you mean 'Boundary top'"},
      {"= wall", "= wal", "case:16:", "Did you mean 'wall'", "far field"},
      {"1/Re", "0,5", "case:6:", "decimal comma"},
      {"1/Re", "2*(0,5)", "case:6:", "decimal comma"},
      {"1/Re", "sqrt(0,5)", "case:6:", "decimal comma"},
      {"1/Re", "max(1, 0,5)", "case:6:", "decimal comma"},
      {"1, 0.5", "1, 0,5", "case:10:", "decimal comma"},
      {"Ma=0.15", "Ma=0,15", "case:3:", "decimal comma"},
      {"Ma=0.15", "t=1", "case:3:", "variable"},
      {"Ma=0.15", "Re=1", "case:3:", "repeated"},
      {"1/Re", "-1", "case:6:", "negative"},
      {"1/Re", "1/0", "case:6:", "not finite"},
      {"1/Re", "1e999", "case:6:", "finite"},
      {"1/Re", "x", "case:6:", "unknown name 'x'"},
      {"1/Re", "", "case:6:", "missing"},
      {"x > 0.001", "x=3", "case:17:", "assignment"},
      {"x > 0.001", "0 < x < 1", "case:17:", "chained"},
      {"x > 0.001", "T > 1", "case:17:", "unknown name 'T'"},
      {"p0*x", "2x", "case:17:", "operator"},
      {"p0*x", "sinn(x)", "case:17:", "unknown function 'sinn'"},
      {"p0*x", "(x", "case:17:"},
      {": 0; 0", ": 0", "case:17:", "expected 2 components", "found 1"},
      {": 0; 0", ": 0, 0", "case:17:", "separated by ';'"},
      {"1000", "10.5", "case:11:", "whole number"},
      {"1000", "1e30", "case:11:", "limit"},
      {"true", "maybe", "case:20:", "true or false"},
      {"Dimension = 2", "Dimension = 4", "case:2:", "<= 3"},
      {"set Viscosity law", "set viscosity", "case:7:", "repeated", "case:6"},
      {"set Viscosity law = power law", "set Gamma = 1", "case:7:", "exceed 1"},
      {"law\nend\n", "law\n", "case:5:", "'Physics' has no 'end'"},
      {"law\nend\n", "law\nend\nend\n", "case:9:", "closes no subsection"},
      {"set Periodic", "Periodic", "case:12:", "cannot read"},
      {"set Periodic     = x", "set File = absent.msh", "case:12:", "does not exist"}};
    for (const std::vector<std::string> &fault : faults)
      EXPECT_TRUE(is_refused([&] { values_of(changed(fault[0], fault[1])); },
                             {fault.begin() + 2, fault.end()}))
        << fault[1];
  }

  TEST(CaseFile, OverridesReplaceEntriesAndSingleConstants)
  {
    const Values values =
      values_of(sample, {"mesh/cells=4", "Mesh/Cells = 5", "Constants=n=5, Re=2*n, Ma=1",
                         "Boundary left/Type=far_field"});
    EXPECT_EQ(values.at("Mesh/Cells"), "5");
    EXPECT_EQ(values.at("Physics/Viscosity"), "0.1");
    EXPECT_EQ(values.at("Constants"), "Ma=1, Re=10, n=5, p0=" + internal::to_text(1 / 1.4));
    EXPECT_EQ(values.at("Boundary left/Type"), "far field");
    EXPECT_TRUE(is_refused([] { values_of(sample, {"Mesh/Cell=4"}); }, {"--set", "'Cells'"}));
    EXPECT_TRUE(is_refused([] { values_of(sample, {"Mesh/Cells"}); }, {"--set", "Name=value"}));
  }

  TEST(CaseFile, WarnsOfEntriesWithoutEffect)
  {
    CaseFile file = CaseFile::from_text(sample);
    file.read(read_sample);
    EXPECT_TRUE(file.warnings().empty());

    file = file.with({"Boundary top/Type=far field"});
    file.read(read_sample);
    ASSERT_EQ(file.warnings().size(), 1);
    EXPECT_TRUE(file.warnings()[0].starts_with("case:17: Boundary top/Velocity has no effect"));

    file = file.with({"Boundary top/Velocity=0"});
    file.read(read_sample);
    EXPECT_TRUE(file.warnings().empty());
  }

  TEST(CaseFile, ReadsJsonInTheShortAndInDealIIsLongForm)
  {
    const std::string json = R"json({
      "Dimension": 2, "Constants": "Re=400, Ma=0.15, p0=1/(1.4*Ma^2)",
      "Physics": {"Viscosity": 2.5e-3,
        "Viscosity_20law": {"value": "power law", "default_value": "constant", "pattern": "0"}},
      "Mesh": {"Upper corner": [1, 0.5], "Cells": "1000, 85", "Periodic": ["x"],
               "Probes": [[0.1, 0.2], [0.3, 0.4]]},
      "Boundary top": {"Velocity": ["x > 0.001 && y < 2 ? p0*x^2 : 0", 0]},
      "Output": {"Cell table": true, "Directory": {"value": "results/first run"}}
    })json";
    EXPECT_EQ(values_of(json), values_of(sample));
    EXPECT_EQ(values_of("// A comment\n" + json), values_of(sample));
    EXPECT_EQ(values_of(R"({"Boundary top": {}})").at("Boundary top/Type"), "wall");

    const auto with = [&](const char *from, const char *to) {
      return [=] {
        values_of(replace_all(json, from, to));
      };
    };
    EXPECT_TRUE(is_refused(with("Probes", "Probe"), {"case:6:", "'Probes'"}));
    EXPECT_TRUE(is_refused(with("Probes", "Cells"), {"case:6:", "repeated"}));
    EXPECT_TRUE(is_refused(with("true,", "true"), {"case:8:", "JSON"}));
  }

  TEST(CaseFile, ResolvesPathsAgainstTheFileThatNamesThem)
  {
    const Scratch scratch;
    scratch.write("parts/wing a.msh", "");
    scratch.write("parts/mesh.prm", "set File = wing a.msh\nset Cells = 3\n");
    const auto file = scratch.write(
      "case.in", "subsection Mesh\n include \"parts\\mesh.prm\"\n set Cells = 5\nend\n");

    const Values values = values_of(CaseFile(file, {}, self));
    EXPECT_EQ(values.at("Mesh/File"), scratch.path / "parts/wing a.msh");
    EXPECT_EQ(values.at("Mesh/Cells"), "5");

    const auto read = [&] {
      values_of(CaseFile(file, {}, self));
    };
    scratch.write("parts/mesh.prm", "\ninclude ../case.in\n");
    EXPECT_TRUE(is_refused(read, {"mesh.prm:2:", "include cycle"}));
    scratch.write("parts/mesh.prm", "include absent.prm\n");
    EXPECT_TRUE(is_refused(read, {"mesh.prm:1:", "absent.prm", "does not exist"}));
  }

  TEST(CaseFile, WhatItPrintsReadsBackTheSame)
  {
    const Scratch scratch;
    scratch.write("wing.msh", "");
    CaseFile file(scratch.write("case.prm", sample),
                  {"Mesh/File=wing.msh", "Output/Directory=run #1\\", "Constants=Re=7",
                   "Boundary b#2/Type=far field", "Boundary a/Type=wall"},
                  self);
    file.read(read_sample);
    for (const std::string &text : {file.parameters_in_force(), file.all_parameters()})
      {
        CaseFile   again = CaseFile::from_text(text);
        const auto sides = again.read([](const Section &top) {
          read_sample(top);
          return top.named_subsections("Boundary");
        });
        EXPECT_EQ(again.values_in_force(), file.values_in_force()) << text;
        EXPECT_EQ(sides, (std::vector<std::string>{"top", "b#2", "a"}));
        EXPECT_TRUE(again.warnings().empty());
      }

    CaseFile empty = CaseFile::from_text("");
    empty.read(read_sample);
    EXPECT_EQ(values_of(empty.all_parameters()), empty.values_in_force());
    EXPECT_NE(empty.all_parameters().find("# subsection Boundary NAME\n"), std::string::npos);
    EXPECT_NE(empty.manual().find("| `Velocity` | `0` | expressions in x, y, z, t | For `wall`. "),
              std::string::npos);
  }

  TEST(CaseFile, RefusesWhatIsBeyondItsLimits)
  {
    for (const std::string &text :
         {std::string(9 << 20, '#'), repeated("subsection a\n", 1000), repeated("{\"a\":", 100000),
          "{\"a\":" + std::string(100000, '['), "set " + std::string(1000, 'a') + " = 1",
          changed("1/Re", repeated("(", 100000) + "1" + repeated(")", 100000)),
          changed("1000", repeated("1,", 200000))})
      EXPECT_TRUE(is_refused([&] { values_of(text); }, {"limit"})) << text.substr(0, 40);

    // Ten files that would expand to a billion.
    const Scratch scratch;
    for (int i = 0; i < 9; ++i)
      scratch.write(std::to_string(i), repeated("include " + std::to_string(i + 1) + "\n", 10));
    scratch.write("9", "");
    EXPECT_TRUE(is_refused([&] { CaseFile(scratch.path / "0", {}, self); }, {"limit"}));
    EXPECT_TRUE(is_refused([&] { CaseFile(scratch.path, {}, self); }, {"directory"}));
  }

  // Each mutant is refused with its place, or read so that its printed form means the same.
  TEST(CaseFile, SurvivesMutations)
  {
    const std::vector<std::string> pieces = {
      "\n",   " ",     "=",  ",",   ";",    "(",           ")",    "#",    "\\",   "\"",
      "'",    "?",     ":",  "-",   "^",    "e",           "0",    "9999", ".",    "{",
      "}",    "[",     "]",  "end", "set ", "subsection ", "\\\n", "\xFF", "\xC3", "if(",
      "max(", "rand(", "&&", "!",   "<",    "/",           "_20",  "\r",   {'\0'}};
    const std::string json = R"({"Constants": "a=2", "Physics": {"Gamma": {"value": "a"}},
      "Mesh": {"Probes": [[0, 1], [2, 3]]}, "Boundary top": {"Velocity": ["x", 0]}})";

    std::mt19937 random(20231218);
    unsigned int n_accepted = 0;
    for (unsigned int trial = 0; trial < 6000; ++trial)
      {
        std::string text = trial % 4 == 0 ? json : sample;
        for (unsigned int n = 1 + random() % 3; n > 0; --n)
          {
            const std::size_t at    = random() % text.size();
            const std::string piece = random() % 4 == 0
                                        ? text.substr(random() % text.size(), random() % 30)
                                        : pieces[random() % pieces.size()];
            text.replace(at, random() % 3, random() % 5 == 0 ? "" : piece);
          }

        std::optional<CaseFile> file;
        try
          {
            file = CaseFile::from_text(text);
            file->read(read_sample);
          }
        catch (const InputError &error)
          {
            ASSERT_TRUE(std::string(error.what()).starts_with("case:")) << error.what();
            continue;
          }
        ++n_accepted;
        ASSERT_EQ(values_of(file->parameters_in_force()), file->values_in_force()) << text;
      }
    EXPECT_GT(n_accepted, 200);
    EXPECT_LT(n_accepted, 3000);
  }
} // namespace relaxflow::tests
