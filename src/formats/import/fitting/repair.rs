//! Mends what refers to the old domain.

use super::remove;
use crate::error::Error;
use crate::input::shown;
use crate::mesh::Mesh;
use serde_json::{Value, json};

/// Says what it did. `None` if the domain is not what is wrong.
pub fn repair(json: &mut Value, mesh: &Mesh, error: &Error) -> Option<String> {
    let (field, names) = (error.field()?, &mesh.boundary_names);
    let has = |name: &str| names.iter().any(|known| known == name);
    let inside = mesh.triangle(mesh.cell_count() / 2).centroid();
    Some(if field.starts_with("flow.boundary.") {
        let pairs = [["inlet", "outlet"], ["top", "bottom"], ["left", "right"]];
        let [from, to] = pairs
            .into_iter()
            .find(|pair| pair.iter().all(|name| has(name)))
            .unwrap_or([names.last()?, names.first()?]);
        json["flow"]["boundary"] = json!({from: {"head": 1}});
        json["flow"]["boundary"][to] = json!({"head": 0});
        if from == to {
            json["flow"]["source"] = 1.into();
            return Some(format!(
                "Water now rises everywhere and leaves through \"{}\".",
                shown(to)
            ));
        }
        let closed: Vec<String> = names
            .iter()
            .filter(|name| ![from, to].contains(&&name[..]))
            .take(12)
            .map(|name| format!("\"{}\"", shown(name)))
            .collect();
        let rest = if closed.is_empty() {
            String::new()
        } else {
            format!(" Closed: {}.", closed.join(", "))
        };
        format!(
            "Water now flows from head 1 at \"{}\" to head 0 at \"{}\".{rest}",
            shown(from),
            shown(to)
        )
    } else if field.starts_with("transport.boundary") {
        json["transport"]["boundary"].as_object_mut()?.retain(|name, _| has(name));
        "Polluted inflow through boundaries that are gone was removed.".into()
    } else if field == "transport.initial" {
        let radius = 0.1 * mesh.bounds().size()[0].min(mesh.bounds().size()[1]);
        json["transport"]["initial"] =
            json!({"kind": "cosine-hat", "center": inside, "radius": radius});
        "The spill was moved into the domain.".into()
    } else if field.starts_with("permeability.regions") {
        remove(&mut json["permeability"], "regions");
        "The old mesh's regions were removed.".into()
    } else if field.starts_with("quantity") || field.starts_with("outputs.quantities") {
        let outlet = json["flow"]["boundary"]
            .as_object()?
            .iter()
            .filter_map(|(name, condition)| Some((name.clone(), condition["head"].as_f64()?)));
        let outlet = outlet.min_by(|a, b| a.1.total_cmp(&b.1))?.0;
        let slot =
            json.pointer_mut(&format!("/{}", field.replace(['.', '['], "/").replace(']', "")))?;
        *slot = if field.ends_with(".at") { json!(inside) } else { outlet.into() };
        format!("{field} is now {slot}.")
    } else {
        return None;
    })
}
