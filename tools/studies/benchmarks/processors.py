"""Other processors."""

from pathlib import Path
from statistics import median

from ..runner import Cost, Runner, execute
from ..study import Study
from .machine import peak
from .tube import CASE, TARGET_HEADINGS, default_tube, millions, tube


def unpacked_package(study: Study) -> Path:
    """The program of the Debian package. CPack leaves its builds in portable/."""
    build = study.runner.program.parent

    def make(folder: Path) -> Cost:
        cost = execute(["cpack", "--config", build / "CPackConfig.cmake", "-B", folder],
                       folder / "log")
        execute(["dpkg-deb", "--extract", *folder.glob("*.deb"), "root"], folder / "extract.log")
        return cost

    return study.runner.keep("package", make, study.runner.build)[0] / "root/usr/bin/relaxflow"


def measure(study: Study) -> None:
    """In turns, as the speed of a shared machine drifts from minute to minute."""
    native, portable = study.runner, study.runner.program.parent / "portable"
    programs = {"The package, which picks its build": unpacked_package(study),
                "Its build for AVX2": portable / "x86-64-v3" / "relaxflow",
                "Its build for any x86-64": portable / "any" / "relaxflow"}
    runners = {"Native": native} | {
        name: Runner(program, native.folder / f"build-{number}", 1, native.reuse)
        for number, (name, program) in enumerate(programs.items())}

    cells = study.size(200, 32)
    rounds = [{name: (runner.run(default_tube(), tube(cells), repeat=repeat).rate,
                      runner.run(CASE, tube(cells, 1000), repeat=repeat).rate)
               for name, runner in runners.items()} for repeat in range(study.size(5, 1))]

    def rate(name: str, method: int) -> str:
        return millions(median(rates[name][method] for rates in rounds))

    def share(name: str, method: int) -> float:
        return median(rates[name][method] / rates["Native"][method] for rates in rounds)

    study.table(["Build", "`split grp`", "Share of native", "`imex grp`", "Share of native"],
                [[name, rate(name, 0), f"{share(name, 0):.2f}", rate(name, 1),
                  f"{share(name, 1):.2f}"] for name in runners])
    package, avx2, _ = (share(name, 0) for name in programs)
    targets = [("the package", package, 0.8)]
    # Otherwise the native build is one for AVX2 too, and the target could not be missed.
    if peak(study)["lanes"] > 4:
        targets.append(("AVX2", avx2, 0.5))
    study.table(TARGET_HEADINGS, [
        [f"The default method's rate with {name} over the native one", f"{measured:.2f}",
         f"≥ {target}", study.meets(measured >= target)] for name, measured, target in targets])
