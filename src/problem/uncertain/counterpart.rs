//! The same input in two problems, whose lists may be in another order.

use super::input::Input;
use crate::problem::Problem;

/// What tells each entry of a list from the others: its place in the domain, or else its name.
fn identities(problem: &Problem, list: &str) -> Option<Vec<String>> {
    let flow = &problem.flow;
    Some(match list {
        "wells" => flow.wells.iter().map(|well| format!("{:?}", well.at)).collect(),
        "recharge" => flow.recharge.iter().map(|area| format!("{:?}", [area.x, area.y])).collect(),
        "exchanges" => flow.exchanges.iter().map(|entry| entry.name.clone()).collect(),
        _ => return None,
    })
}

impl Problem {
    /// The path that one of its inputs has in an `other` problem. An entry that has no equal there
    /// counts as moved, if the lists are equally long and its place is not another's.
    pub fn counterpart(&self, path: &str, other: &Self) -> Option<String> {
        let ["flow", list, number, key] = Vec::from_iter(path.split('.'))[..] else {
            return Some(path.into());
        };
        let Some((own, theirs)) = identities(self, list).zip(identities(other, list)) else {
            return Some(path.into());
        };
        let number: usize = number.parse().ok()?;
        let (identity, in_its_place) = (own.get(number)?, theirs.get(number));
        let has_moved =
            own.len() == theirs.len() && in_its_place.is_some_and(|of| !own.contains(of));
        let equal = (in_its_place == Some(identity)).then_some(number);
        let place = equal.or(theirs.iter().position(|of| of == identity));
        Some(format!("flow.{list}.{}.{key}", place.or(has_moved.then_some(number))?))
    }

    /// The number at an input's path, whether or not it has a law.
    pub fn stated(&mut self, path: &str) -> Option<f64> {
        Input::find(path, self).map(|input| input.values()[0])
    }

    /// The place in `uncertain` of the law at a path.
    pub fn law_of(&self, path: &str) -> Option<usize> {
        self.uncertain.iter().position(|law| law.input == path)
    }
}
