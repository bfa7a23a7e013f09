//! VTK's XML formats.

use super::heading;
use super::table::number;
use crate::input::Units;
use crate::views::Snapshot;

const VTK_TRIANGLE: u8 = 5;

fn array(
    kind: &str,
    name: &str,
    components: usize,
    values: impl Iterator<Item = String>,
) -> String {
    let count = if components == 1 {
        String::new()
    } else {
        format!(" NumberOfComponents=\"{components}\"")
    };
    let body: String = values.map(|value| value + " ").collect();
    format!(
        "<DataArray type=\"{kind}\" Name=\"{name}\"{count} \
         format=\"ascii\">\n{body}\n</DataArray>\n"
    )
}

/// An unstructured grid with cell data. The two flux columns become one vector.
pub fn grid(Snapshot { mesh, columns, .. }: &Snapshot, units: &Units) -> String {
    let cells = 0..mesh.cell_count();
    let points = array(
        "Float64",
        "points",
        3,
        mesh.vertices.iter().flat_map(|&[x, y]| [x, y, 0.0]).map(number),
    );
    let topology = [
        array("Int64", "connectivity", 1, mesh.cells.iter().flatten().map(u32::to_string)),
        array("Int64", "offsets", 1, cells.clone().map(|cell| (3 * cell + 3).to_string())),
        array("UInt8", "types", 1, cells.clone().map(|_| VTK_TRIANGLE.to_string())),
    ];
    let (flux, scalars): (Vec<_>, Vec<_>) =
        columns.iter().partition(|(name, _)| name.starts_with("flux_"));
    let mut data: String = scalars
        .iter()
        .map(|(name, values)| {
            array("Float64", &heading(units, name), 1, values.iter().copied().map(number))
        })
        .collect();
    data += &array(
        "Float64",
        &heading(units, "flux"),
        3,
        cells.flat_map(|cell| [flux[0].1[cell], flux[1].1[cell], 0.0]).map(number),
    );
    format!(
        r#"<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian">
<UnstructuredGrid>
<Piece NumberOfPoints="{}" NumberOfCells="{}">
<Points>
{points}</Points>
<Cells>
{}</Cells>
<CellData>
{data}</CellData>
</Piece>
</UnstructuredGrid>
</VTKFile>
"#,
        mesh.vertices.len(),
        mesh.cell_count(),
        topology.concat(),
    )
}

/// A time series of files, which ParaView plays.
pub fn collection(series: &[(f64, String)]) -> String {
    let escaped =
        |name: &str| name.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let entries: String = series
        .iter()
        .map(|(time, name)| {
            format!("<DataSet timestep=\"{}\" file=\"{}\"/>\n", number(*time), escaped(name))
        })
        .collect();
    format!(
        r#"<?xml version="1.0"?>
<VTKFile type="Collection" version="0.1">
<Collection>
{entries}</Collection>
</VTKFile>
"#
    )
}
