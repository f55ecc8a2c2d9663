"""Each tutorial, built against the installed package and run as its page says."""

import shutil

import pytest

from relaxflow.results import Results


@pytest.fixture
def tutorial(shell, prefix, tmp_path):
    def build(name):
        folder = shutil.copytree(prefix / "share/doc/relaxflow/doc/tutorial" / name,
                                 tmp_path / name)
        shell("cmake", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=folder)
        shell("cmake", "--build", "build", cwd=folder)
        return folder

    return build


def test_step_1_converges_and_adapting_saves_cells(shell, tutorial):
    folder = tutorial("step-1")
    lines = shell(folder / "build" / "step-1", cwd=folder).splitlines()
    *_, uniform, adaptive = (line.split() for line in lines if line.strip()[:1].isdigit())
    assert float(uniform[4]) > 1.8
    assert int(adaptive[1]) < int(uniform[1]) / 2
    assert float(adaptive[3]) < 2 * float(uniform[3])
    assert (folder / "adaptive.vtu").is_file()


def test_step_3_has_the_asymptotic_skin_friction(shell, prefix, tutorial):
    folder = tutorial("step-3")
    shell(prefix / "bin" / "relaxflow", "step-3.prm", "--study", "3", cwd=folder)
    table = Results(folder / "output" / "step-3").table("study")
    assert table["cells"][0] < table["cells"][-1] < 8 * table["cells"][0]
    # The wall takes all the momentum of what it sucks off: tau = m U.
    assert table["wall_probe1_cf"][-1] == pytest.approx(2 * 0.1, rel=0.02)
