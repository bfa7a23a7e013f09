//! What each column of a table holds, by its English or German name.

use super::Table;
use crate::error::{Error, Result};
use crate::formats::import::account::listed;
use crate::formats::import::numbers::Measure;
use crate::formats::import::numbers::parse;
use crate::formats::import::{Account, ImportOptions};
use crate::input::shown;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    East,
    North,
    X,
    Y,
    /// One letter, which means a direction only beside its partner.
    EastLetter,
    NorthLetter,
    Latitude,
    Depth,
    Permeability,
    Value,
    Logarithm,
    Counter,
    Unit,
}

const NAMES: [(Role, &str); 12] = [
    (Role::East, "east easting eastings rechtswert rechts rw ostwert ost"),
    (Role::North, "north northing northings hochwert hoch hw nordwert nord"),
    (Role::X, "x"),
    (Role::Y, "y"),
    (Role::EastLetter, "e r o"),
    (Role::NorthLetter, "n h"),
    (Role::Latitude, "lat latitude breitengrad"),
    (Role::Depth, "z depth elevation elev layer tiefe teufe höhe schicht"),
    (
        Role::Permeability,
        "k kappa κ permeability perm permx kx kh hk k11 ks ksat conductivity kf kfwert \
         permeabilität permeabilitaet durchlässigkeit durchlaessigkeit durchlässigkeitsbeiwert \
         durchlaessigkeitsbeiwert leitfähigkeit leitfaehigkeit",
    ),
    (Role::Value, "value wert messwert"),
    (Role::Counter, "row index id unnamed nr"),
    (Role::Unit, "unit units einheit"),
];
pub(super) const LENGTHS: [&str; 4] = ["m", "cm", "mm", "ft"];
/// These may stand before or after a name, with or without a break.
const QUALIFIERS: &str = "utm gk etrs coordinate koordinate coord koord location loc pos point \
                          punkt centroid \
                          hydraulische hydraulic horizontal saturated";

/// "X (m)", "UTM32_X" and "Xcoord" are all x. A direction outranks a letter, since surveyors call
/// the northing x.
fn role(name: &str) -> Option<Role> {
    let name = name.to_lowercase();
    let words = || name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let of = |word: &str| {
        NAMES.iter().find(|(_, names)| names.split(' ').any(|name| name == word)).map(|row| row.0)
    };
    let is_logarithm = |word: &str| {
        word.starts_with("log") || word.starts_with("ln") || ["pk", "lg", "lgk"].contains(&word)
    };
    if words().any(is_logarithm) {
        return Some(Role::Logarithm);
    }
    // In water chemistry K is potassium, and conductivity electrical.
    let chemical = ["mg/", "mol", "ppm", "s/cm", "s_cm", "ms/m", "elektr", "electr"];
    if chemical.iter().any(|word| name.contains(word)) {
        return None;
    }
    let direction = words().filter_map(of).find(|role| [Role::East, Role::North].contains(role));
    direction.or_else(|| match words().map(unqualified).find(|word| !word.is_empty()) {
        Some(word) => of(word),
        None => name.is_empty().then_some(Role::Counter),
    })
}

/// The m/s of "K (m/s)", or the mD of "Perm, mD".
fn stated_unit(text: &str) -> Option<String> {
    let text = text.replace(" / ", "/");
    let is_unit = |word: &&str| {
        let is_speed = word.split_once('/').is_some_and(|(length, _)| LENGTHS.contains(&length));
        is_speed || ["md", "darcy", "m2", "m²"].contains(&&word.to_lowercase()[..])
    };
    text.split([' ', '(', ')', '[', ']', ',', '_']).find(is_unit).map(shown)
}

fn unqualified(word: &str) -> &str {
    let rest = |qualifier: &str| match word.strip_prefix(qualifier) {
        // A zone such as 32N says nothing of the axis.
        Some(rest) if rest.starts_with(|c: char| c.is_ascii_digit()) => Some(""),
        rest => rest.or_else(|| word.strip_suffix(qualifier)),
    };
    QUALIFIERS.split(' ').find_map(rest).unwrap_or(word)
}

/// The columns of x and y. A section has z in place of y.
pub fn coordinates(header: &[String]) -> Option<[usize; 2]> {
    use Role::*;
    let roles: Vec<Option<Role>> = header.iter().take(1000).map(|name| role(name)).collect();
    let pairs =
        [[East, North], [X, Y], [EastLetter, NorthLetter], [East, Y], [X, North], [X, Depth]];
    pairs.into_iter().find_map(|pair| {
        let [x, y] = pair.map(|role| roles.iter().position(|&other| other == Some(role)));
        Some([x?, y?])
    })
}

impl Table {
    pub fn column_of(&self, wanted: Role) -> Option<usize> {
        self.header.iter().position(|name| role(name) == Some(wanted))
    }

    pub fn has_header(&self) -> bool {
        !self.header.is_empty()
    }

    pub fn names_coordinates(&self) -> bool {
        coordinates(&self.header).is_some()
    }

    /// `3 ("Perm")`
    pub fn label(&self, column: usize) -> String {
        match self.header.get(column).filter(|name| !name.is_empty()) {
            Some(name) => format!("{} (\"{}\")", column + 1, shown(name)),
            None => (column + 1).to_string(),
        }
    }

    /// Whether the first column only counts the rows, as in a matrix saved by R or pandas.
    pub fn numbers_its_rows(&self) -> bool {
        let counts_from =
            |first: u32| (first..).zip(&self.rows).all(|(n, row)| row.cell(0).parse() == Ok(n));
        match self.column_of(Role::Counter) {
            Some(0) => counts_from(0) || counts_from(1),
            _ => !self.is_spaced && self.rows.len() > 2 && counts_from(0),
        }
    }

    /// The columns that hold anything but text or the row's number.
    pub fn numeric_columns(&self) -> Vec<usize> {
        let mut is_numeric = vec![false; self.width];
        for row in &self.rows {
            let cells = is_numeric.iter_mut().zip(&row.cells).filter(|(known, _)| !**known);
            cells.for_each(|(known, cell)| *known = parse(cell).is_some());
        }
        let first = usize::from(self.column_of(Role::Counter) == Some(0));
        (first..self.width).filter(|&column| is_numeric[column]).collect()
    }

    /// The columns of x, y and the permeability: by name, or else the only three with numbers.
    pub fn point_columns(
        &self,
        options: &ImportOptions,
        account: &mut Account,
    ) -> Result<[usize; 3]> {
        let [x, y] = self.place_columns(options.measure.name(), options, account)?;
        Ok([x, y, self.value_column(&[x, y], options, account)?])
    }

    /// Those of x and y, in a table of this `quantity`.
    pub(super) fn place_columns(
        &self,
        quantity: &str,
        options: &ImportOptions,
        account: &mut Account,
    ) -> Result<[usize; 2]> {
        let numeric = self.numeric_columns();
        let names_one =
            [Role::East, Role::North, Role::X, Role::Y].map(|role| self.column_of(role));
        let [x, y] = match (coordinates(&self.header), &numeric[..]) {
            (Some(columns), _) => columns,
            _ if self.column_of(Role::Latitude).is_some() => {
                return Err(Error::input(
                    "latitude and longitude are not lengths; give projected coordinates as x and y",
                ));
            }
            (None, &[first, second, last])
                if names_one == [None; 4] && self.named_value().is_none_or(|k| k == last) =>
            {
                if options.northing_first {
                    [second, first]
                } else {
                    [first, second]
                }
            }
            _ => {
                return Err(Error::input(format!(
                    "the table needs a header that names x and y, or just three columns: x, y and \
                     {quantity}"
                )));
            }
        };
        if !self.names_coordinates() {
            let (x, y) = (self.label(x), self.label(y));
            account.doubt(format!("Columns {x} and {y} were read as x and y."));
        }
        account.read(format!(
            "x from column {} and y from column {}",
            self.label(x),
            self.label(y)
        ));
        Ok([x, y])
    }

    /// Those named as permeabilities, with the ones that can be nothing else first.
    fn named_values(&self) -> Vec<usize> {
        let is_vague = |name: &str| {
            let name = name.to_lowercase();
            ["conductivity", "leitf"].iter().any(|word| name.starts_with(word))
        };
        let with = |wanted, vague| {
            let names = self.header.iter().enumerate();
            names
                .filter(move |(_, name)| role(name) == Some(wanted) && is_vague(name) == vague)
                .map(|pair| pair.0)
        };
        with(Role::Permeability, false).chain(with(Role::Permeability, true)).collect()
    }

    fn named_value(&self) -> Option<usize> {
        self.named_values().first().copied().or(self.column_of(Role::Value))
    }

    /// What the header and a column of units say about the values, and is not applied.
    fn doubt_units(&self, column: usize, account: &mut Account) {
        let name = self
            .header
            .get(column)
            .map_or(String::new(), |name| name.to_lowercase().replace(' ', ""));
        if ["1e", "e-", "10^", "10-", "10−", "10⁻", "x10", "×10", "*10"]
            .iter()
            .any(|mark| name.split(mark).skip(1).any(|rest| !rest.starts_with(char::is_alphabetic)))
        {
            account.doubt(format!(
                "The factor in the name of column {} was not applied.",
                self.label(column)
            ));
        }
        let of_rows = self.column_of(Role::Unit).map_or("", |units| self.rows[0].cell(units));
        let texts = [self.header.get(column).map_or("", String::as_str), of_rows];
        account.unit = texts.into_iter().find_map(stated_unit);
        if let Some(units) = self.column_of(Role::Unit)
            && let Some(other) = self
                .rows
                .iter()
                .find(|row| !["", self.rows[0].cell(units)].contains(&row.cell(units)))
        {
            let label = self.label(units);
            account.doubt(format!(
                "Column {label} changes on line {}, but no unit is converted.",
                other.line
            ));
        }
    }

    /// The permeability's column. All but it and those `taken` are accounted for as unused.
    pub fn value_column(
        &self,
        taken: &[usize],
        options: &ImportOptions,
        account: &mut Account,
    ) -> Result<usize> {
        let (mut candidates, what) = (self.numeric_columns(), options.measure.name());
        let named = self.named_value().filter(|_| options.measure == Measure::Permeability);
        let role_of = |column: usize| self.header.get(column).and_then(|name| role(name));
        candidates.retain(|column| !taken.contains(column));
        if candidates.len() > 1 {
            candidates.retain(|&column| role_of(column) != Some(Role::Depth));
        }
        let column = match (options.column, named, &candidates[..]) {
            (Some(column), ..) if (1..=self.width).contains(&column) => column - 1,
            (Some(_), ..) => {
                return Err(Error::in_field("column", format!("must be from 1 to {}", self.width)));
            }
            (None, Some(column), _) => column,
            (None, None, &[column]) if role_of(column) == Some(Role::Logarithm) => {
                return Err(Error::input(format!(
                    "column {} seems to hold logarithms; give the {what} itself",
                    column + 1
                )));
            }
            (None, None, &[column]) => column,
            (None, None, []) => return Err(Error::input("no column beside x and y holds numbers")),
            _ => {
                let labels = listed(candidates.iter().map(|&column| self.label(column)));
                let why = format!("columns {labels} could hold the {what}; say which");
                return Err(Error::in_field("column", why));
            }
        };
        account.read(format!("the {what} from column {}", self.label(column)));
        if options.measure == Measure::Signed {
            self.account_for_others(&[taken, &[column]].concat(), account);
            return Ok(column);
        }
        let is_familiar = matches!(role_of(column), Some(Role::Permeability | Role::Value));
        if (column < self.header.len() && !is_familiar) || taken.contains(&column) {
            account.doubt(format!("Column {} was read as the permeability.", self.label(column)));
        }
        let rivals = self
            .named_values()
            .into_iter()
            .filter(|&other| other != column && options.column.is_none());
        let rivals = listed(rivals.map(|other| self.label(other)));
        if !rivals.is_empty() {
            account.doubt(format!(
                "Column {} was taken, and not {rivals}. To take another, give its number.",
                self.label(column)
            ));
        }
        self.doubt_units(column, account);
        self.account_for_others(&[taken, &[column]].concat(), account);
        Ok(column)
    }

    pub(super) fn account_for_others(&self, taken: &[usize], account: &mut Account) {
        let rest = (0..self.width).filter(|other| !taken.contains(other));
        match rest.clone().count() {
            0 => {}
            count => account.unused(format!(
                "column{} {}",
                if count > 1 { "s" } else { "" },
                listed(rest.map(|column| self.label(column)))
            )),
        }
    }
}
