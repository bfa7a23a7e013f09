//! A multigrid method as its parts, by the names of section 6.4.

use crate::studies::coarsening::{Average, CellBoundary};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// Every second node stays, with any coarse operator and any transfer.
    Composed(Operator, Transfer),
    RugeStuben,
    SchurComplement,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    /// Discretised again, on soil that a simple rule has coarsened.
    Averaged(Average),
    Galerkin,
    /// Discretised again, on soil from cell problems.
    CoarseGrained,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Transfer {
    Standard,
    Alcouffe,
    DeZeeuw,
    Corrector,
}

const OPERATORS: [(&str, Operator); 6] = [
    ("MGA", Operator::Averaged(Average::Arithmetic)),
    ("MGG", Operator::Averaged(Average::Geometric)),
    // (2.95) and table 6.18 put K₁ and K₂ in one column, and with that (2.94) runs across the
    // flow.
    ("MGK", Operator::Averaged(Average::KingAcross)),
    ("MGM", Operator::Averaged(Average::MigdalKadanoff)),
    ("GAP", Operator::Galerkin),
    ("CN", Operator::CoarseGrained),
];
const TRANSFERS: [(&str, Transfer); 4] = [
    ("ST", Transfer::Standard),
    ("M1", Transfer::Alcouffe),
    ("M2", Transfer::DeZeeuw),
    ("CP", Transfer::Corrector),
];
pub const NAMING: &str =
    "MG-RS, MG-SC, or one of MGA, MGG, MGK, MGM, GAP and CN followed by -ST, -M1, -M2 or -CP";

impl Method {
    /// The name is in capitals.
    pub fn named(name: &str) -> Option<Self> {
        fn part<T: Copy>(parts: &[(&str, T)], name: &str) -> Option<T> {
            parts.iter().find(|part| part.0 == name).map(|part| part.1)
        }
        Some(match name.split_once('-')? {
            ("MG", "RS") => Self::RugeStuben,
            ("MG", "SC") => Self::SchurComplement,
            (operator, transfer) => {
                Self::Composed(part(&OPERATORS, operator)?, part(&TRANSFERS, transfer)?)
            }
        })
    }

    /// The choice at the end of section 6.3.
    pub fn usual_boundary(self) -> CellBoundary {
        match self {
            Self::Composed(_, Transfer::Alcouffe | Transfer::DeZeeuw) => CellBoundary::Zero,
            _ => CellBoundary::Nzf,
        }
    }
}
