"""Writes the files beside this one, each with the program that its users have.

Needs rasterio, tifffile, openpyxl, flopy and gmsh. Every raster but one holds VALUES, or that times its layer's number.
"""

import gzip
import os
import shutil
import tempfile
from pathlib import Path

import flopy
import gmsh
import numpy as np
import openpyxl
import rasterio
import tifffile
from rasterio.transform import from_origin

os.chdir(Path(__file__).parent)
VALUES = np.array([[1.5, 0.25, 3, 3], [40, 5.25, 0.5, 0]])
LAYERS = np.array([VALUES, 2 * VALUES])


def geotiff(name, bands, scale=None, **options):
    place = {"crs": "EPSG:25832", "transform": from_origin(500010, 5600024, 2, 2)}
    with rasterio.open(name, "w", "GTiff", *bands.shape[::-1], dtype=bands.dtype, **place | options) as file:
        file.write(bands)
        if scale:
            file.scales = [scale]


geotiff("lzw.tif", np.where(VALUES > 0, VALUES, 1e20).astype("f4")[None], nodata=1e20, compress="lzw", predictor=3)
tiles = {"tiled": True, "blockxsize": 16, "blockysize": 16, "compress": "deflate"}
geotiff("bands.tif", LAYERS, interleave="band", **tiles)
geotiff("interleaved.tif", LAYERS, interleave="pixel", bigtiff="yes", endianness="big")
geotiff("scaled.tif", np.where(VALUES > 0, 4 * VALUES, 255).astype("u1")[None], scale=0.25, nodata=255)
geotiff("degrees.tif", VALUES[None], crs="EPSG:4326", transform=from_origin(8.4, 60.001, 0.001, 0.001))
rows, columns = np.indices((21, 37))
pattern = np.where((rows < 16) & (columns < 16), 0, 1 + rows * columns % 7).astype("f4")
geotiff("sparse.tif", pattern[None], sparse_ok=True, **tiles | {"compress": "lzw"})
tifffile.imwrite("pages.tif", LAYERS, photometric="minisblack")
np.save("layers.npy", np.asfortranarray(LAYERS))

book = openpyxl.Workbook()
book.active.title = "Bohrungen"
for row in [
    ["Bohrungen 2024"],
    [],
    ["Name", "Hochwert", "Rechtswert", "Tiefe [m]", "kf-Wert [m/s]"],
    ["B1", 0.5, 0.25, 3, 1],
    ["B1", 0.5, 0.25, 6, 3],
    ["B2", 0.125, "0,75", 4, 0.004],
    ["B3", 0.9, 0.9, 4, None],
    ["Quelle: erfunden"],
]:
    book.active.append(row)
sheet = book.create_sheet("Raster")
for (j, i), value in np.ndenumerate(VALUES):
    sheet.cell(j + 3, i + 2, value or None)
book.save("book.xlsx")

with tempfile.TemporaryDirectory() as folder:
    old = flopy.modflow.Modflow("layers", model_ws=folder)
    flopy.modflow.ModflowDis(old, 2, 2, 4, botm=[0, -1], steady=False)
    flopy.modflow.ModflowLpf(old, laytyp=[1, 0], hk=LAYERS, chani=[1, 0.5], vka=0.1, laywet=[1, 0])
    old.write_input()
    simulation = flopy.mf6.MFSimulation(sim_ws=folder, write_headers=False)
    flopy.mf6.ModflowTdis(simulation)
    flopy.mf6.ModflowIms(simulation)
    new = flopy.mf6.ModflowGwf(simulation, modelname="layers")
    flopy.mf6.ModflowGwfdis(new, nlay=2, nrow=2, ncol=4, botm=[0, -1])
    k = [{"data": 100 * VALUES, "factor": 0.01}, {"data": VALUES, "factor": 2, "filename": "k2.txt"}]
    flopy.mf6.ModflowGwfnpf(new, k=k, k22=0.5, k22overk=True, k33=0.1, save_flows=True)
    simulation.write_simulation(silent=True)
    for name in ["layers.lpf", "layers.npf", "k2.txt"]:
        shutil.copy(Path(folder, name), name)
Path("layers.npf.gz").write_bytes(gzip.compress(Path("layers.npf").read_bytes(), mtime=0))


def mesh(name, apart=False, sizes=(1.1, 1.1), **options):
    """Two unit squares side by side, the second of them "clay"."""
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    shapes = gmsh.model.occ
    squares = [(2, shapes.addRectangle(x, 0, 0, 1, 1)) for x in (0, 1)]
    if not apart:
        shapes.fragment(squares[:1], squares[1:])
    shapes.synchronize()
    for square, size, region in zip(squares, sizes, ["sand", "clay"]):
        for _, side in gmsh.model.getBoundary([square], oriented=False):
            gmsh.model.mesh.setTransfiniteCurve(side, int(1 / size) + 2)
        gmsh.model.addPhysicalGroup(2, [square[1]], name=region)
    for key, value in options.items():
        gmsh.option.setNumber(f"Mesh.{key}", value)
    gmsh.option.setNumber("Mesh.MeshSizeMin", 1)
    gmsh.model.mesh.generate(2)
    gmsh.write(name)
    gmsh.finalize()


mesh("order-6.msh", ElementOrder=6, SecondOrderIncomplete=1, Binary=1)
mesh("quads-order-3.msh", ElementOrder=3, RecombineAll=1, RecombinationAlgorithm=0, MshFileVersion=2.2)
mesh("parametric-2.msh", SaveParametric=1, MshFileVersion=2.2, ElementOrder=2)
mesh("parametric-2-binary.msh", SaveParametric=1, MshFileVersion=2.2, Binary=1)
mesh("parametric-4.msh", SaveParametric=1, SaveAll=1)
mesh("unfused.msh", apart=True, sizes=(0.6, 0.4))
