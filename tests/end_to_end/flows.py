"""Builds the text of small cases for the tests of the scheme."""

SIDES = ["left", "right", "bottom", "top", "back", "front"]


def section(name, entries):
    lines = [f"set {key} = {value}" for key, value in entries.items()]
    return "\n".join([f"subsection {name}", *lines, "end", ""])


def case(cells, initial, end, boundaries, *, lower=0, upper=1, equation="navier stokes",
         periodic="", exact="", physics=None, scheme=None, constants=""):
    """`boundaries` maps sides to a type or to entries; a single one serves all open sides."""
    dimension = len(cells)

    def coordinates(value):
        return ", ".join(map(str, value if isinstance(value, tuple) else [value] * dimension))

    if "Type" in boundaries or isinstance(boundaries, str):
        boundaries = {side: boundaries for index, side in enumerate(SIDES[:2 * dimension])
                      if "xyz"[index // 2] not in periodic}
    return "".join([
        f"set Dimension = {dimension}\nset Equation = {equation}\nset Constants = {constants}\n",
        section("Physics", physics or {}),
        section("Mesh", {"Cells": coordinates(tuple(cells)), "Lower corner": coordinates(lower),
                         "Upper corner": coordinates(upper), "Periodic": periodic}),
        section("Initial state", {"Values": initial}),
        section("Exact solution", {"Values": exact}),
        *(section(f"Boundary {side}", {"Type": kind} if isinstance(kind, str) else kind)
          for side, kind in boundaries.items()),
        section("Scheme", scheme or {}),
        section("Time", {"End": end}),
        section("Output", {"Cell table": "true", "Skip": "fields"})])


def jump(condition, inside, outside):
    """Two constant states."""
    return "; ".join(f"{condition} ? {a} : {b}" for a, b in zip(inside, outside))


def orders(run, variable, norm="L1"):
    return run.table("convergence")[f"{norm}_{variable}_order"][1:]
