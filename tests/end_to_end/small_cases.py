"""Cases that take a fraction of a second, for the tests of the program and its files."""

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


def blast(dimension, cells):
    """A pressure bump off the centre of a closed box with adiabatic walls."""
    sides = ["left", "right", "bottom", "top", "back", "front"][:2 * dimension]
    radius = " + ".join(["(x - 0.41)^2", "(y - 0.56)^2", "(z - 0.47)^2"][:dimension])
    return "".join(f"subsection Boundary {side}\n  set Type = wall\nend\n" for side in sides) + f"""
        set Dimension = {dimension}
        subsection Physics
          set Viscosity = 0.005
        end
        subsection Mesh
          set Cells = {", ".join([str(cells)] * dimension)}
        end
        subsection Initial state
          set Values = 1; {"0; " * dimension} 1 + exp(-40*({radius}))
        end
        subsection Time
          set End = 0.3
        end
        subsection Output
          set Cell table = true
        end
    """
