#include "sample_case.h"

namespace relaxflow::tests
{
  // Each process has a directory of its own, and only the root's holds the files.
  TEST(ParallelCaseFile, AllProcessesGetTheRootsValuesOrItsError)
  {
    const Communicator world(MPI_COMM_WORLD);
    const Scratch      scratch;
    const auto         write = [&](const std::string &name, const std::string &text) {
      if (world.is_root())
        scratch.write(name, text);
    };
    const auto read = [&] {
      return values_of(CaseFile(scratch.path / "case.prm", {}, world));
    };

    EXPECT_TRUE(is_refused(read, {"case.prm", "No such file"}));
    write("case.prm", "include base.prm\n");
    EXPECT_TRUE(is_refused(read, {"case.prm:1:", "base.prm"}));
    write("base.prm", sample);
    EXPECT_EQ(read(), values_of(sample));
  }

  TEST(ParallelCaseFile, AnErrorOnOneProcessEndsAll)
  {
    const Communicator world(MPI_COMM_WORLD);
    const auto         fail_on_last = [&](const Section &top) {
      top.require(world.rank() + 1 < world.size(), "", "not here.");
    };
    EXPECT_TRUE(
      is_refused([&] { CaseFile::from_text("", {}, world).read(fail_on_last); }, {"not here"}));
  }
} // namespace relaxflow::tests
