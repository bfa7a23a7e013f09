//! The columns of a table of heads, by their English or German names.

use super::Table;
use super::columns::LENGTHS;
use crate::error::{Error, Result};
use crate::formats::import::account::listed;
use crate::formats::import::{Account, ImportOptions};

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Error,
    /// A variance or a weight, which would need converting.
    OtherError,
    /// From the surface or the casing down to the water.
    Depth,
    /// Of the ground, the casing or the screen.
    OtherLevel,
    Head,
    Name,
    /// It is the head only if no column is named more clearly.
    Value,
}

/// The first row with one of a name's words decides: "head error" is an error, and "water level
/// below ground" a depth.
const NAMES: [(Role, &str); 7] = [
    (
        Role::Error,
        "error err errors sigma σ sd std stddev stdev deviation uncertainty accuracy fehler \
         messfehler standardfehler standardabweichung stabw stdabw unsicherheit messunsicherheit \
         genauigkeit messgenauigkeit",
    ),
    (Role::OtherError, "variance varianz weight gewicht"),
    (
        Role::Depth,
        "depth dtw dip below bgl mbgl bgs btoc drawdown abstich flurabstand tiefe teufe \
         unter u absenkung",
    ),
    (
        Role::OtherLevel,
        "ground surface casing toc top bottom screen gok pok rok mph gelände geländehöhe \
         geländeoberkante messpunkthöhe rohroberkante pegeloberkante pegelhöhe filter",
    ),
    (
        Role::Head,
        "head heads level levels waterlevel watertable table piezometric potentiometric gwl swl wl \
         wasserstand wasserstände grundwasserstand grundwasserstände gws stand wasserspiegel wsp \
         grundwasserspiegel spiegel standrohrspiegelhöhe standrohrspiegel piezometerhöhe \
         grundwasserhöhe druckhöhe potential potenzial pegelstand",
    ),
    (
        Role::Name,
        "name id well hole borehole gauge piezometer station site label obsnme messstelle \
         meßstelle gwm pegel brunnen bohrung bezeichnung",
    ),
    (Role::Value, "h value obs obsval observed measured reading wert messwert"),
];

pub struct HeadColumns {
    /// x, y and the head.
    pub values: [usize; 3],
    pub error: Option<usize>,
    pub name: Option<usize>,
}

fn words(name: &str) -> Vec<String> {
    let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

fn role(name: &str) -> Option<Role> {
    // These name the water, and not the ground; and "ü. NN" may have lost its dots.
    let name = name.to_lowercase().replace("ground water", "gw").replace("ground-water", "gw");
    let words =
        words(&name.replace("u. nn", "").replace("u. nhn", "").replace("ric surface", "ric"));
    let has_one_of =
        |names: &str| names.split(' ').any(|name| words.iter().any(|word| word == name));
    let role = NAMES.iter().find(|(_, names)| has_one_of(names)).map(|row| row.0);
    role.or(name.contains('±').then_some(Role::Error))
}

impl Table {
    pub fn head_columns(
        &self,
        options: &ImportOptions,
        account: &mut Account,
    ) -> Result<HeadColumns> {
        let [x, y] = self.place_columns("head", options, account)?;
        let (head, numeric) = (self.head_column([x, y], options, account)?, self.numeric_columns());
        let first = |wanted: Role| self.with_role(wanted).find(|c| ![x, y, head].contains(c));
        let error = first(Role::Error);
        let is_text = |column: &usize| !numeric.contains(column) && Some(*column) != error;
        let name = first(Role::Name).or(Some(0).filter(is_text));
        account.read(format!("the head from column {}", self.label(head)));
        for (what, column) in [("its error", error), ("names", name)] {
            column
                .iter()
                .for_each(|&c| account.read(format!("{what} from column {}", self.label(c))));
        }
        if let Some(other) = first(Role::OtherError) {
            account.doubt(format!(
                "Column {} was not used. An error must be a standard deviation.",
                self.label(other)
            ));
        }
        account.unit = self.length_unit(head);
        let of_error = error.and_then(|error| Some((error, self.length_unit(error)?)));
        if let Some((error, unit)) =
            of_error.filter(|(_, unit)| account.unit.as_ref() != Some(unit))
        {
            match &account.unit {
                Some(own) => {
                    let (error, head) = (self.label(error), self.label(head));
                    return Err(Error::input(format!(
                        "column {error} is in {unit}, and column {head} in {own}; give both in \
                         one unit"
                    )));
                }
                None => account.unit = Some(unit),
            }
        }
        let taken = Vec::from_iter([x, y, head].into_iter().chain(error).chain(name));
        self.account_for_others(&taken, account);
        Ok(HeadColumns { values: [x, y, head], error, name })
    }

    fn role_in_heads(&self, column: usize) -> Option<Role> {
        role(self.header.get(column)?)
    }

    fn with_role(&self, wanted: Role) -> impl Iterator<Item = usize> {
        (0..self.header.len()).filter(move |&column| self.role_in_heads(column) == Some(wanted))
    }

    fn length_unit(&self, column: usize) -> Option<String> {
        words(self.header.get(column)?).into_iter().find(|word| LENGTHS.contains(&&word[..]))
    }

    fn head_column(
        &self,
        taken: [usize; 2],
        options: &ImportOptions,
        account: &mut Account,
    ) -> Result<usize> {
        let is_free = |column: &usize| !taken.contains(column);
        let named = [Role::Head, Role::Value]
            .map(|role| Vec::from_iter(self.with_role(role).filter(is_free)));
        let unnamed = self.numeric_columns().into_iter().filter(is_free);
        let unnamed =
            Vec::from_iter(unnamed.filter(|&column| self.role_in_heads(column).is_none()));
        let candidates = named.into_iter().chain([unnamed]).find(|columns| !columns.is_empty());
        let column = match (options.column, candidates.as_deref()) {
            (Some(column), _) if (1..=self.width).contains(&column) => column - 1,
            (Some(_), _) => {
                return Err(Error::in_field("column", format!("must be from 1 to {}", self.width)));
            }
            (None, Some(&[column])) => column,
            (None, Some(several)) => {
                let labels = listed(several.iter().map(|&column| self.label(column)));
                let why = format!("columns {labels} could hold the head; say which");
                return Err(Error::in_field("column", why));
            }
            (None, None) => {
                return Err(Error::input(match self.with_role(Role::Depth).find(is_free) {
                    Some(depth) => format!(
                        "column {} seems to hold a depth; give the head, which is the water's \
                         height above the datum of flow.boundary",
                        self.label(depth)
                    ),
                    None => {
                        "no column beside x and y seems to hold heads; name one \"head\"".into()
                    }
                }));
            }
        };
        let is_familiar = matches!(self.role_in_heads(column), Some(Role::Head | Role::Value));
        if (column < self.header.len() && !is_familiar) || taken.contains(&column) {
            account.doubt(format!("Column {} was read as the head.", self.label(column)));
        }
        Ok(column)
    }
}
