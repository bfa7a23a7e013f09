"""The speed peer: the same discrete `rain` problem in NGSolve, on one thread.

`python peer.py LEVEL COUNT` prints the median seconds of each stage as JSON. Spaces and forms are
built once, and the permeability is handed in, so neither is counted against the peer.
"""

import json
import sys
import time

import ngsolve as ng
import numpy as np
from netgen.meshing import Element1D, Element2D, Mesh, MeshPoint, Pnt
from numpy.typing import NDArray


def unit_square(n: int) -> ng.Mesh:
    """n × n squares, each cut from lower left to upper right."""
    mesh = Mesh(dim=2)
    p = [[mesh.Add(MeshPoint(Pnt(i / n, j / n, 0))) for i in range(n + 1)] for j in range(n + 1)]
    soil = mesh.AddRegion("soil", dim=2)
    for j in range(n):
        for i in range(n):
            mesh.Add(Element2D(soil, [p[j][i], p[j][i + 1], p[j + 1][i + 1]]))
            mesh.Add(Element2D(soil, [p[j][i], p[j + 1][i + 1], p[j + 1][i]]))
    bottom, right, top, left = (mesh.AddRegion(name, dim=1) for name in ("bottom", "right", "top", "left"))
    for k in range(n):
        mesh.Add(Element1D([p[0][k], p[0][k + 1]], index=bottom))
        mesh.Add(Element1D([p[n][k + 1], p[n][k]], index=top))
        mesh.Add(Element1D([p[k][n], p[k + 1][n]], index=right))
        mesh.Add(Element1D([p[k + 1][0], p[k][0]], index=left))
    return ng.Mesh(mesh)


class Peer:
    """Hybrid RT0 flow by sparse Cholesky, and degree 1 upwind DG by one UMFPACK factorisation."""

    def __init__(self, level: int) -> None:
        self.steps = 2**level
        self.mesh = mesh = unit_square(2**level)
        self.kappa = ng.GridFunction(ng.L2(mesh, order=0))
        normal, sides = ng.specialcf.normal(2), ng.dx(element_boundary=True)

        fluxes = ng.HDiv(mesh, order=0, discontinuous=True)
        self.space = fluxes * ng.L2(mesh, order=0) * ng.FacetFESpace(mesh, order=0, dirichlet="bottom")
        for dof in range(self.space.components[0].ndof + self.space.components[1].ndof):
            self.space.SetCouplingType(dof, ng.COUPLING_TYPE.LOCAL_DOF)
        self.space.FinalizeUpdate()
        (q, u, lam), (w, v, mu) = self.space.TnT()
        darcy = (-q * w / self.kappa + u * ng.div(w) + v * ng.div(q)) * ng.dx
        self.hybrid = ng.BilinearForm(darcy - (lam * w * normal + mu * q * normal) * sides, condense=True)
        self.rain = ng.LinearForm(mu.Trace() * ng.ds("top")).Assemble()
        self.solution = ng.GridFunction(self.space)

        self.concentrations = ng.L2(mesh, order=1, dgjumps=True)
        rho, psi = self.concentrations.TnT()
        velocity, tau = self.solution.components[0], 0.5 / self.steps
        outward = velocity * normal
        upwind = outward * ng.IfPos(outward, rho, rho.Other(bnd=0)) * psi * sides
        self.mass = ng.BilinearForm(rho * psi * ng.dx).Assemble()
        self.step = ng.BilinearForm((rho * psi - tau * rho * velocity * ng.grad(psi)) * ng.dx + tau * upwind)

    def flow(self, kappa: NDArray[np.float64]) -> None:
        self.kappa.vec.FV().NumPy()[:] = kappa
        self.hybrid.Assemble()
        x = self.solution.vec
        x.data = self.hybrid.mat.Inverse(self.space.FreeDofs(True), inverse="sparsecholesky") * self.rain.vec
        x.data += self.hybrid.harmonic_extension * x

    def transport(self) -> float:
        """Returns the mass at time 1, by the implicit midpoint rule."""
        rho, spill = ng.GridFunction(self.concentrations), ng.GridFunction(self.kappa.space)
        spill.Set(
            ng.IfPos((ng.x - 5 / 16) * (11 / 16 - ng.x), 1, 0) * ng.IfPos((ng.y - 7 / 8) * (15 / 16 - ng.y), 1, 0)
        )
        rho.Set(spill)
        self.step.Assemble()
        inverse, stage = self.step.mat.Inverse(inverse="umfpack"), rho.vec.CreateVector()
        for _ in range(self.steps):
            stage.data = inverse * (self.mass.mat * rho.vec)
            stage.data = 2 * stage
            stage.data -= rho.vec
            rho.vec.data = stage
        return float(ng.Integrate(rho, self.mesh))


def main(level: int, count: int) -> None:
    ng.SetNumThreads(1)
    peer, repeats, times = Peer(level), 2**level // 8, []
    for seed in range(count):
        coarse = np.exp(np.random.default_rng(seed).normal(size=(8, 8)))
        kappa = np.repeat(np.repeat(np.repeat(coarse, repeats, 0), repeats, 1).ravel(), 2)
        start = time.perf_counter()
        peer.flow(kappa)
        flowed = time.perf_counter()
        peer.transport()
        times.append((flowed - start, time.perf_counter() - flowed))
    flow, transport = np.median(times, axis=0)
    print(json.dumps({"field": 0, "flow": flow, "transport": transport}))


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
