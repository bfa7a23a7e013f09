//! `flow.aquifer`: the ground between a bottom and a top.

use super::{Distributed, Domain};
use crate::error::{Error, Result};
use crate::input::{COORDINATE, Reader};
use crate::mesh::Mesh;
use serde::Serialize;

/// With it, rates are volumes per time, and masses are those of the whole thickness.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Aquifer {
    pub bottom: Distributed,
    pub top: Distributed,
    /// Whether the saturated ground ends at the head, where that is below the top.
    pub unconfined: Unconfined,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged)]
pub enum Unconfined {
    Everywhere(bool),
    /// 1 where it is, and 0 where it is not.
    InPlaces(Distributed),
}

impl Aquifer {
    pub(super) fn read(json: &Reader) -> Self {
        json.allow(&["bottom", "top", "unconfined"]);
        let [bottom, top] =
            ["bottom", "top"].map(|key| Distributed::read(&json.field(key), COORDINATE));
        let unconfined = json.field("unconfined").or(Unconfined::Everywhere(false), |json| {
            match json.is_list() || json.is_object() {
                true => Unconfined::InPlaces(Distributed::read(json, 0.0..=1.0)),
                false => Unconfined::Everywhere(json.flag()),
            }
        });
        Self { bottom, top, unconfined }
    }

    pub fn has_a_water_table(&self) -> bool {
        self.unconfined != Unconfined::Everywhere(false)
    }

    pub fn unconfined_cells(&self, mesh: &Mesh) -> Vec<bool> {
        match &self.unconfined {
            Unconfined::Everywhere(is) => vec![*is; mesh.cell_count()],
            Unconfined::InPlaces(share) => {
                share.on_cells(mesh).iter().map(|&of| of > 0.5).collect()
            }
        }
    }

    /// Each with its path.
    pub fn distributed(&self) -> Vec<(&'static str, &Distributed)> {
        let mut all = vec![("flow.aquifer.bottom", &self.bottom), ("flow.aquifer.top", &self.top)];
        if let Unconfined::InPlaces(share) = &self.unconfined {
            all.push(("flow.aquifer.unconfined", share));
        }
        all
    }

    /// The top must be above the bottom in every pixel of either.
    pub(super) fn check(&self, domain: &Domain, mesh: &Mesh) -> Result<()> {
        self.distributed().into_iter().try_for_each(|(path, of)| of.check(domain, mesh, path))?;
        let (heights, hull) = ([&self.bottom, &self.top], mesh.bounds());
        for (cell, triangle) in mesh.triangles().enumerate() {
            let grids = Vec::from_iter(heights.iter().filter_map(|of| of.grid(hull)));
            let parts = grids.iter().flat_map(|grid| grid.overlaps(triangle));
            let parts = parts.filter_map(|(_, part)| part.fan().find(|piece| piece.area() > 1e-9));
            let points = parts.map(|piece| triangle.at(piece.centroid()));
            for at in points.chain(grids.is_empty().then(|| triangle.centroid())) {
                if let [Some(bottom), Some(top)] = heights.map(|of| of.at(hull, cell, at))
                    && top <= bottom
                {
                    let [x, y] = at.map(|x| x as f32);
                    let why = format!(
                        "must be above the bottom, but at ({x}, {y}) it is {top} and the \
                         bottom {bottom}"
                    );
                    return Err(Error::in_field("flow.aquifer.top", why));
                }
            }
        }
        Ok(())
    }
}
