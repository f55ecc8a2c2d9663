"""The texts of cases that take a fraction of a second."""

SIDES = ["left", "right", "bottom", "top", "back", "front"]


def section(name, entries):
    lines = [f"set {key} = {value}" for key, value in entries.items()]
    return "\n".join([f"subsection {name}", *lines, "end", ""])


def case(cells, initial, end, boundaries, *, lower=0, upper=1, equation="navier stokes",
         periodic="", exact="", physics=None, scheme=None, constants="", skip="fields"):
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
        section("Output", {"Cell table": "true", "Skip": skip})])


def jump(condition, inside, outside):
    """Two constant states."""
    return "; ".join(f"{condition} ? {a} : {b}" for a, b in zip(inside, outside))


def orders(run, variable, norm="L1"):
    return run.table("convergence")[f"{norm}_{variable}_order"][1:]


def blast(dimension, cells):
    """A pressure bump off the centre of a closed box with adiabatic walls."""
    radius = " + ".join(["(x - 0.41)^2", "(y - 0.56)^2", "(z - 0.47)^2"][:dimension])
    return case([cells] * dimension, f"1; {'0; ' * dimension} 1 + exp(-40*({radius}))", 0.3, "wall",
                physics={"Viscosity": 0.005}, skip="")


# An exact solution of the viscous Burgers equation.
FRONT = """
    set Dimension = 1
    set Equation  = burgers
    subsection Physics
      set Viscosity = 0.1
    end
    subsection Mesh
      set Lower corner = -1
      set Upper corner = 1
      set Cells        = 32
    end
    subsection Initial state
      set Values = 0.5 - 0.5*tanh(2.5*x)
    end
    subsection Exact solution
      set Values = 0.5 - 0.5*tanh(2.5*(x - t/2))
    end
    subsection Boundary left
      set Type   = dirichlet
      set Values = 0.5 - 0.5*tanh(2.5*(x - t/2))
    end
    subsection Boundary right
      set Type   = dirichlet
      set Values = 0.5 - 0.5*tanh(2.5*(x - t/2))
    end
    subsection Time
      set End = 0.5
    end
    subsection Output
      set Cell table = true
    end
"""

# Compressible Couette flow, started from its exact steady state. With c_p = 3.5 and Pr = 0.7,
# the temperature is 1 + U^2 y (1 - y) / 10.
COUETTE = """
    set Constants = U = 0.5
    subsection Physics
      set Viscosity      = 0.05
      set Prandtl number = 0.7
    end
    subsection Mesh
      set Cells    = 4, 24
      set Periodic = x
    end
    subsection Initial state
      set Values = 1/(1 + U^2*y*(1 - y)/10); U*y; 0; 1
    end
    subsection Boundary bottom
      set Type        = wall
      set Temperature = 1
    end
    subsection Boundary top
      set Type        = wall
      set Velocity    = U; 0
      set Temperature = 1
    end
    subsection Scheme
      set Relaxation time  = mu/400
      set Relaxation speed = 1
    end
    subsection Time
      set End = 2
    end
"""
